import { TaskFailure } from "@millrace/core";
import type { Columns } from "../columns/vector.ts";
import type { Delivery, Part } from "../stage.ts";
import { Call, type Copy } from "./call.ts";
import { frameOf } from "./frames.ts";

/** After this many in a row the fault is taken to be the function's, and the search for single records stops. */
const HOPELESS = 100;

/**
 * Calls the function on a delivery alone. If it raises, it is called on each half, and so on, until the records that
 * make it raise are found. Those fail. `onPass` is given the other parts, in order.
 */
export async function sift(
  copy: Copy,
  delivery: Delivery,
  columns: Columns,
  onPass: (part: Required<Part>, call: Call) => Promise<void> | void,
): Promise<void> {
  const { lane } = copy;
  let failedInARow = 0;
  async function attempt(from: number, to: number): Promise<void> {
    if (lane.signal.aborted) return;
    const [part, call] = [{ delivery, from, to }, new Call(copy)];
    await call.give(frameOf(columns, from, to));
    await call.end();
    if (!call.raised) {
      failedInARow = 0;
      return onPass(part, call);
    }
    const { error, ack, isFatal } = call.raised;
    // A few records alone may lack a column that the whole batch would have had.
    if (isFatal && to - from === columns.size && delivery.attempt === 1) return lane.abort(new TaskFailure(error));
    if (to - from === 1 || (failedInARow >= HOPELESS && !ack)) {
      failedInARow++;
      return lane.fail(part, { error, ack });
    }
    const middle = Math.floor((from + to) / 2);
    await attempt(from, middle);
    await attempt(middle, to);
  }
  await attempt(0, columns.size);
}

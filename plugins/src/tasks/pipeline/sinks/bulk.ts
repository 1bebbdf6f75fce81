import { type Log, TaskFailure } from "@millrace/core";
import type { z } from "zod";
import type { Cell } from "../../sql/driver.ts";
import { sliceOf } from "../batch.ts";
import { reasonOf } from "../runtime/course.ts";
import type { Delivery, Instance, Lane, Part } from "../stage.ts";
import type { sinkMeta } from "./properties.ts";

/** In milliseconds. Internal storage gives up on a file that has been open for a day. */
export const LONGEST_WAIT = 12 * 3_600_000;

/** Rows that are made from columns a few at a time die young, which spares the garbage collector most of its work. */
const ROWS_AT_ONCE = 2048;

/** A load is finished at the first of these that it reaches. */
export interface Limits {
  readonly records: number;
  /** Of its text, in characters. */
  readonly length: number;
  /** In milliseconds from its first record. At 0 a load never outlasts a delivery. */
  readonly wait: number;
}

/** Records that are written together: one file, or one request. It answers for them to the lane. */
export interface Load {
  /** There is one text for each record of the part. */
  add(part: Required<Part>, texts: readonly string[]): Promise<void> | void;
  finish(): Promise<void>;
  discard?(): Promise<void>;
}

/** The text of a record, or why it can't be written. */
export type Printed = string | { readonly error: string };

export interface Target {
  readonly limits: Limits;
  /** Gives what prints each of these records. */
  readonly printer: (records: readonly Cell[]) => (record: Cell) => Printed;
  begin(lane: Lane): Load;
  /** Whether to write a load with no records, when the input ends without any. */
  readonly writesEmpty?: boolean;
}

/** The sink's own limits, unless it has a whole bulk configuration. */
export function limitsOf(meta: z.output<typeof sinkMeta> | undefined, own: Limits, log: Log): Limits {
  const { "bulk.enabled": enabled, "bulk.flush.size": records, "bulk.flush.timer": wait } = meta ?? {};
  if (enabled === false || (enabled ?? records ?? wait) === undefined) return own;
  if (enabled && records && wait && records > 0 && wait > 0)
    return { records, length: own.length, wait: Math.min(wait, LONGEST_WAIT) };
  const lacking = [
    enabled ? [] : '"bulk.enabled: true"',
    (records ?? 0) > 0 ? [] : 'a "bulk.flush.size" above 0',
    (wait ?? 0) > 0 ? [] : 'a "bulk.flush.timer" above 0',
  ];
  log("WARN", `Bulk mode is off, because "meta" lacks ${lacking.flat().join(" and ")}.`);
  return own;
}

interface Open {
  readonly load: Load;
  readonly timer?: NodeJS.Timeout;
  records: number;
  length: number;
}

/** A sink's instance, which cuts what it is given into loads. Whatever a load throws fails the task. */
export class Bulk implements Instance {
  private open?: Open;
  private hasBegun = false;
  /** The timer must not finish a load while records are being added to it. */
  private turn = Promise.resolve();

  constructor(
    private readonly target: Target,
    private readonly lane: Lane,
  ) {}

  push(delivery: Delivery): Promise<void> {
    return this.inTurn(async () => {
      const { batch } = delivery;
      const step = batch.columns ? ROWS_AT_ONCE : batch.size;
      for (let first = 0; first < batch.size && !this.lane.signal.aborted; first += step)
        await this.write(delivery, first, await sliceOf(batch, first, Math.min(first + step, batch.size)).rows());
      if (this.target.limits.wait === 0) await this.flush();
    });
  }

  end(): Promise<void> {
    return this.inTurn(() => {
      if (!this.hasBegun && this.target.writesEmpty) this.open = this.begin();
      return this.flush();
    });
  }

  async close(): Promise<void> {
    clearTimeout(this.open?.timer);
    await this.open?.load.discard?.();
  }

  private async write(delivery: Delivery, first: number, records: readonly Cell[]): Promise<void> {
    const { limits } = this.target;
    const print = this.target.printer(records);
    let texts: string[] = [];
    const addUpTo = async (to: number): Promise<void> => {
      if (texts.length > 0) await this.open?.load.add({ delivery, from: to - texts.length, to }, texts);
      texts = [];
    };
    for (const [index, record] of records.entries()) {
      const at = first + index;
      if (this.lane.signal.aborted) return;
      const text = print(record);
      if (typeof text !== "string") {
        await addUpTo(at);
        await this.lane.fail({ delivery, from: at, to: at + 1 }, { error: text.error, ack: true });
        continue;
      }
      const open = (this.open ??= this.begin());
      texts.push(text);
      open.length += text.length;
      if (++open.records < limits.records && open.length < limits.length) continue;
      await addUpTo(at + 1);
      await this.flush();
    }
    await addUpTo(first + records.length);
  }

  private begin(): Open {
    const { wait } = this.target.limits;
    const load = this.target.begin(this.lane);
    const expire = (): void => void this.inTurn(async () => (this.open?.load === load ? this.flush() : undefined));
    this.hasBegun = true;
    return { load, records: 0, length: 0, timer: wait > 0 ? setTimeout(expire, wait) : undefined };
  }

  private async flush(): Promise<void> {
    if (!this.open || this.lane.signal.aborted) return;
    clearTimeout(this.open.timer);
    await this.open.load.finish();
    this.open = undefined;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.turn = this.turn
      .then(() => (this.lane.signal.aborted ? undefined : work()))
      .catch((cause: unknown) => this.lane.abort(new TaskFailure(reasonOf(cause), { cause })));
    return this.turn;
  }
}

import { TaskFailure } from "@millrace/core";
import type { Batch } from "../batch.ts";
import type { Delivery, Part, StageContext } from "../stage.ts";
import { Call, type Copy, type Raised } from "./call.ts";
import { columnsOfBatch, frameOf, storedBatch } from "./frames.ts";
import { sift } from "./sift.ts";
import type { Spool } from "./spool.ts";

/** What outlasts the processes of a stage. */
export interface History {
  readonly input: Spool;
  /** The batches that are in `input` already. */
  readonly stored: WeakSet<Batch>;
  /** The lanes that have been opened. */
  readonly lanes: Set<number>;
  /** Whether the function has raised, so that records must be tried before they join the input. */
  hasRaised: boolean;
  hasInput: boolean;
  /** Whether the stage names its own parallelism, and so accepts a result from each copy. */
  readonly isDivided: boolean;
  readonly log: StageContext["abilities"]["log"];
}

/**
 * Calls the function once, on all that the lane is given. Nobody can tell which records a generator still holds, so none
 * is acknowledged until it has returned, and a call that is lost is made again from the first record.
 */
export class WholeInput {
  current?: Part;
  private readonly kept: Required<Part>[] = [];
  /** The first call is fed as records come. A later one waits for the end, since they come back in any order. */
  private running?: Call;
  private isSifting: boolean;
  private unread = 0;

  constructor(
    private readonly copy: Copy,
    private readonly history: History,
    isFirst: boolean,
  ) {
    this.isSifting = history.hasRaised;
    if (isFirst && !history.hasRaised) this.running = new Call(copy);
  }

  async push(delivery: Delivery): Promise<void> {
    const { copy, history, running } = this;
    const { size } = delivery.batch;
    history.hasInput = true;
    if (running?.isOver) {
      this.unread += size;
      return copy.lane.ack([{ delivery }]);
    }

    const columns = await columnsOfBatch(delivery.batch, copy.expected);
    const frame = frameOf(columns);
    const standIn = history.stored.has(delivery.batch)
      ? delivery.batch
      : storedBatch(size, frame.fields, await history.input.write(frame.arrow));
    history.stored.add(standIn);
    copy.lane.hold(delivery, standIn);
    this.current = { delivery };
    if (this.isSifting) return sift(copy, delivery, columns, (part) => void this.kept.push(part));

    this.kept.push({ delivery, from: 0, to: size });
    if (!running) return;
    if (!(await running.give(frame))) this.unread += size;
    if (running.isOver) await this.conclude(running);
  }

  async end(): Promise<void> {
    const { copy, history, running, kept } = this;
    if (running ? !running.isOver : kept.length > 0) {
      const call = running ?? (await this.callOnKept());
      this.current = undefined;
      await call.end();
      await this.conclude(call);
    }
    if (this.unread > 0 && !copy.lane.signal.aborted)
      history.log("WARN", `The function returned before its input ended, so ${this.unread} records were dropped.`);
  }

  private async callOnKept(): Promise<Call> {
    const call = new Call(this.copy);
    const placeOf = ({ delivery, from }: Required<Part>): number => delivery.place + from;
    for (const part of this.kept.sort((one, other) => placeOf(one) - placeOf(other))) {
      const { delivery, from, to } = (this.current = part);
      const isTaken =
        !call.isOver && (await call.give(frameOf(await columnsOfBatch(delivery.batch, this.copy.expected), from, to)));
      if (!isTaken) this.unread += to - from;
    }
    return call;
  }

  private async conclude(call: Call): Promise<void> {
    const { copy, history } = this;
    const parts = this.kept.splice(0);
    if (call.raised) return this.recover(call.raised);
    if (call.yieldedLast && history.lanes.size > 1) {
      const problem = `the function yields when its input has ended, but each of ${history.lanes.size} copies has only a share of it`;
      const advice = 'Set "parallelism" on this stage: 1 for one result, or more for a result from each copy';
      if (!history.isDivided) return copy.lane.abort(new TaskFailure(`${problem}. ${advice}`));
      if (copy.lane.index === 0) history.log("WARN", `Totals are partial: ${problem}.`);
    }
    await call.commit(parts);
  }

  private recover({ error, isFatal }: Raised): void {
    const { copy, history } = this;
    if (isFatal) return copy.lane.abort(new TaskFailure(error));
    if (!history.hasInput) return copy.lane.abort(new TaskFailure(`the function failed on an empty input: ${error}`));
    if (this.isSifting) {
      const problem = `the function failed on its whole input, but on no part of it: ${error}`;
      return copy.lane.abort(new TaskFailure(`${problem}If it treats each row by itself, set "scope: batch".`));
    }
    history.log(
      "WARN",
      `The function will be tried on each batch and then called again, as it raised: ${error.trim()}`,
    );
    history.hasRaised = true;
    [this.running, this.isSifting, this.unread] = [undefined, true, 0];
    copy.lane.giveBack();
  }
}

import { setMaxListeners } from "node:events";
import { TaskFailure } from "@millrace/core";
import { unlessAborted } from "../../../http/unless-aborted.ts";
import type { Batch } from "../batch.ts";
import type { Delivery, Instance, Lane, Part, PreparedStage, RecordFailure } from "../stage.ts";
import { reasonOf } from "./course.ts";
import type { Receipt, Work } from "./inbox.ts";
import { deliverAgain, hasRoom, lose, refuse, type Station } from "./station.ts";
import type { Times } from "./tally.ts";
import { Unsettled } from "./unsettled.ts";

/** One instance of a stage, from its opening to its end or death. It is the lane that the instance answers through. */
export class Life implements Lane {
  private readonly stopper = new AbortController();
  readonly signal = this.stopper.signal;
  private readonly unsettled = new Unsettled();
  private released: Debt[] = [];
  private instance?: Instance;
  private timer?: NodeJS.Timeout;
  private phase: "idle" | "pushing" | "ending" = "idle";
  /** Calls that wait for room downstream, which is no fault of the instance. */
  private blocked = 0;
  /** Side outputs, and output that came with no records. */
  private sentBefore?: Promise<unknown>;

  constructor(
    readonly index: number,
    private readonly station: Station,
    /** In milliseconds. */
    private readonly patience: number,
  ) {
    setMaxListeners(0, this.signal);
    station.course.signal.addEventListener("abort", this.stop);
    if (station.course.signal.aborted) this.stop();
  }

  async open(prepared: PreparedStage): Promise<void> {
    this.instance = await prepared.open(this);
    this.timer = setTimeout(() => this.checkTime(), this.patience);
  }

  async push(work: Work): Promise<void> {
    const { tally, course } = this.station;
    if (course.signal.aborted) return;
    const records = work.batch.size;
    tally.add(work.isRepeat ? "redelivered" : "received", records);
    if (this.signal.aborted) return this.lose(work, "the stage died as it started");
    if (!this.unsettled.anyDue()) this.touch();
    const [delivery, started] = [this.unsettled.add(work), performance.now()];
    await this.during("pushing", () => this.instance?.push(delivery));
    tally.measurePush({ records, processing: performance.now() - started });
  }

  async end(): Promise<void> {
    this.touch();
    await this.during("ending", () => this.instance?.end?.());
    if (this.signal.aborted) return;
    if (this.released.length > 0) return this.abort(new TaskFailure("it ended before its records were safe"));
    for (const work of this.unsettled.takeAll()) this.lose(work, "the stage ended without acknowledging it");
  }

  async close(): Promise<void> {
    this.stop();
    clearTimeout(this.timer);
    this.station.course.signal.removeEventListener("abort", this.stop);
    await this.instance?.close?.();
  }

  // The methods of a lane are bound, since a stage may hand them on.
  readonly ack = (parts: readonly Part[], output: readonly Batch[] = []): Promise<void> => {
    if (this.signal.aborted) return Promise.resolve();
    const { out, tally, isSink } = this.station;
    const owed = parts.flatMap((part) => this.unsettled.take(part)).map(debtOf);
    tally.add("sent", total(isSink ? owed : output));
    const sent = output.map((batch) => out.put(batch));
    if (parts.length === 0) this.sentBefore = sent.reduce<Promise<unknown> | undefined>(both, this.sentBefore);
    else settleAfter([this.sentBefore, ...sent], owed);
    return this.room();
  };

  readonly fail = (part: Part, failure: RecordFailure): Promise<void> => {
    if (this.signal.aborted) return Promise.resolve();
    for (const work of this.unsettled.take(part)) refuse(this.station, work, failure);
    return this.room();
  };

  readonly side = (id: string, batch: Batch): Promise<void> => {
    if (this.signal.aborted) return Promise.resolve();
    const outlet = this.station.sides.get(id);
    if (!outlet) this.abort(new TaskFailure(`it wrote to the side output "${id}", which is not in its sideOuts`));
    else this.sentBefore = both(this.sentBefore, outlet.put(batch));
    return this.room();
  };

  readonly hold = (delivery: Delivery, standIn?: Batch): void => {
    this.unsettled.hold(delivery, standIn);
    this.touch();
  };

  readonly giveBack = (): void => {
    for (const work of this.unsettled.takeAll()) deliverAgain(this.station, work);
  };

  readonly release = (parts: readonly Part[]): void => {
    for (const work of parts.flatMap((part) => this.unsettled.take(part))) this.released.push(debtOf(work));
    this.touch();
  };

  readonly confirm = (): void => {
    if (this.signal.aborted) return;
    this.station.tally.add("sent", total(this.released));
    settleAfter([], this.released);
    this.released = [];
  };

  readonly touch = (): void => {
    if (!this.signal.aborted) this.timer?.refresh();
  };

  readonly died = (reason: string, culprit?: Part): void => {
    if (this.signal.aborted) return;
    if (this.released.length > 0) return this.abort(new TaskFailure(reason));
    const { station } = this;
    const blamed = culprit ? this.unsettled.take(culprit) : [];
    const others = this.unsettled.takeAll();
    // It may have owed output for records that it had acknowledged, and no delivery would bring that back.
    if (this.phase === "ending" && blamed.length + others.length === 0) return this.abort(new TaskFailure(reason));
    this.stop();
    station.tally.add("restarts", 1);
    station.context.abilities.log(
      "WARN",
      `stopped with ${total([...blamed, ...others].map(debtOf))} unacknowledged: ${reason}`,
    );
    for (const work of blamed.length > 0 ? blamed : others) this.lose(work, reason);
    if (blamed.length > 0) for (const work of others) deliverAgain(station, work);
  };

  readonly abort = (failure: TaskFailure): void => {
    if (!this.signal.aborted) this.station.course.fail(failure, this.station.stage.id);
  };

  readonly measure = (times: Times): void => this.station.tally.measure(times);

  private readonly stop = (): void => {
    this.stopper.abort();
    this.station.course.changed();
  };

  private lose(work: Work, reason: string): void {
    lose(this.station, work, this.instance?.errorOf?.(reason) ?? reason);
  }

  private async during(phase: "pushing" | "ending", act: () => Promise<void> | undefined): Promise<void> {
    this.phase = phase;
    try {
      await unlessAborted(Promise.resolve(act()), this.signal);
    } catch (error) {
      this.died(reasonOf(error));
    }
    this.phase = "idle";
  }

  private async room(): Promise<void> {
    this.blocked++;
    await this.station.course.until(() => this.signal.aborted || hasRoom(this.station));
    this.blocked--;
    this.touch();
  }

  private checkTime(): void {
    if (this.blocked > 0 || (this.phase === "idle" && !this.unsettled.anyDue())) return this.touch();
    this.died(`it acknowledged nothing for ${this.patience} ms (max.poll.interval.ms)`, this.instance?.current?.());
  }
}

interface Debt {
  readonly receipt: Receipt;
  readonly size: number;
}

// These stand apart so that what waits for an acknowledgement has no batch in its scope.
const debtOf = ({ receipt, batch }: Work): Debt => ({ receipt, size: batch.size });
const total = (parts: readonly { readonly size: number }[]): number => parts.reduce((sum, { size }) => sum + size, 0);
const both = (first: Promise<unknown> | undefined, second: Promise<void>): Promise<void> =>
  first ? first.then(() => second) : second;

function settleAfter(sent: readonly (Promise<unknown> | undefined)[], owed: readonly Debt[]): void {
  void Promise.all(sent.filter((one) => one !== undefined)).then(() => {
    for (const { receipt, size } of owed) receipt.settle(size);
  });
}

import type { Batch } from "../batch.ts";
import type { Course } from "./course.ts";
import type { Inlet } from "./outlet.ts";

const QUEUED_BATCHES = 2;
/** A process is slow to start, so the stages before it work ahead meanwhile. Only batches of columns are small enough. */
const QUEUED_WHILE_OPENING = 32;
/** Past this many records that wait to be delivered again, no new ones are taken in. */
const DELAYED_RECORDS = 10_000;

/** Counts down the records of a batch as they are done with, however the batch is split up on the way. */
export class Receipt {
  private resolve?: () => void;
  readonly whole = new Promise<void>((resolve) => (this.resolve = resolve));

  constructor(private left: number) {}

  settle(records: number): void {
    if ((this.left -= records) === 0) this.resolve?.();
  }
}

export interface Work {
  readonly batch: Batch;
  readonly attempt: number;
  readonly place: number;
  readonly receipt: Receipt;
  readonly isRepeat: boolean;
}

/** What waits for a stage. What the stage holds takes no room here, so holding records can't block their supply. */
export class Inbox implements Inlet {
  private readonly fresh: Work[] = [];
  private readonly repeats: Work[] = [];
  private readonly timers = new Set<NodeJS.Timeout>();
  private delayed = 0;
  private received = 0;
  private opening = 0;

  constructor(private readonly course: Course) {
    course.signal.addEventListener("abort", () => this.timers.forEach((timer) => clearTimeout(timer)));
  }

  put(batch: Batch): Promise<void> {
    const receipt = new Receipt(batch.size);
    this.fresh.push({ batch, attempt: 1, place: this.received, receipt, isRepeat: false });
    this.received += batch.size;
    this.course.changed();
    return receipt.whole;
  }

  hasRoom(): boolean {
    const { fresh } = this;
    if (fresh.length < QUEUED_BATCHES) return true;
    return (
      this.opening > 0 && fresh.length < QUEUED_WHILE_OPENING && fresh.every(({ batch }) => batch.columns !== undefined)
    );
  }

  async whileOpening(opened: Promise<void>): Promise<void> {
    this.opening++;
    await opened.finally(() => this.opening--);
  }

  putBack(work: Work, delay: number): void {
    const arrive = (): void => {
      this.repeats.push(work);
      this.course.changed();
    };
    if (delay === 0 || this.course.signal.aborted) return arrive();
    this.delayed += work.batch.size;
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      this.delayed -= work.batch.size;
      arrive();
    }, delay);
    this.timers.add(timer);
  }

  hasWork(): boolean {
    return this.repeats.length > 0 || (this.fresh.length > 0 && this.delayed < DELAYED_RECORDS);
  }

  isEmpty(): boolean {
    return this.fresh.length + this.repeats.length + this.delayed === 0;
  }

  take(): Work | undefined {
    if (!this.hasWork()) return undefined;
    this.course.changed();
    return this.repeats.shift() ?? this.fresh.shift();
  }
}

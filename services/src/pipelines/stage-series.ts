import type { StageMeter, StageTimes } from "@millrace/core";

export type StageLabels = Readonly<Record<"tenant" | "namespace" | "flow" | "task" | "stage", string>>;

/** In milliseconds for one record: from a row of a large batch to a long call of a model. */
const BOUNDS = [0.01, 0.1, 1, 10, 50, 100, 500, 1000, 5000, 10_000, 60_000, 600_000, Infinity];

/** Records are timed by the batch, and prom-client's histogram could only take them one call at a time. */
export class RecordTimes {
  /** Each counts the records that took at most its bound. */
  readonly buckets = BOUNDS.map((bound) => ({ bound, records: 0 }));
  records = 0;
  sum = 0;

  /** Each record is taken to have had an equal part of the time. */
  add(records: number, time: number): void {
    // A user's own process may have said anything, and a sum that is not a number would stay so.
    if (!Number.isFinite(time) || time < 0) return;
    this.records += records;
    this.sum += time;
    for (const bucket of this.buckets) if (time / records <= bucket.bound) bucket.records += records;
  }
}

/** What one stage of one flow has done in this process, in all executions. */
export class StageSeries implements StageMeter {
  events = 0;
  readonly processing = new RecordTimes();
  readonly downloading = new RecordTimes();
  readonly total = new RecordTimes();

  constructor(readonly labels: StageLabels) {}

  count(records: number): void {
    this.events += records;
  }

  time({ records, processing, downloading }: StageTimes): void {
    this.processing.add(records, processing);
    if (downloading !== undefined) this.downloading.add(records, downloading);
    this.total.add(records, processing + (downloading ?? 0));
  }
}

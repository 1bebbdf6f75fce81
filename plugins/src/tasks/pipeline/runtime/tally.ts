import type { Abilities, StageCounts, StageMeter, StageTimes } from "@millrace/core";

export type Times = StageTimes;
export type Counts = StageCounts;

/** What one stage has done. Its counts and times are reported from here. */
export class Tally {
  readonly counts: Counts = { received: 0, sent: 0, failed: 0, redelivered: 0, restarts: 0 };
  private readonly meter?: StageMeter;
  private pushed: Times = { records: 0, processing: 0 };

  constructor(
    private readonly stage: string,
    private readonly abilities: Pick<Abilities, "metric" | "pipelineWatch">,
    private measuresItself = false,
  ) {
    this.meter = abilities.pipelineWatch?.meter(stage);
  }

  add(count: keyof Counts, records: number): void {
    this.counts[count] += records;
    if (count !== "received" && count !== "redelivered") return;
    this.report("events_total", records);
    this.meter?.count(records);
  }

  measure(times: Times): void {
    this.measuresItself = true;
    this.reportTimes(times);
    this.meter?.time(times);
  }

  /** For a stage that gives no times of its own. The task run gets their sum at the end. */
  measurePush({ records, processing }: Times): void {
    if (this.measuresItself) return;
    this.meter?.time({ records, processing });
    this.pushed = { records: this.pushed.records + records, processing: this.pushed.processing + processing };
  }

  close(): void {
    this.report("events_total", 0);
    this.reportTimes(this.measuresItself ? { records: 0, processing: 0 } : this.pushed);
  }

  private reportTimes({ processing, downloading = 0 }: Times): void {
    this.report("function_processing_time_ms", processing);
    this.report("function_downloading_time_ms", downloading);
    this.report("function_total_time_ms", processing + downloading);
  }

  private report(name: string, value: number): void {
    this.abilities.metric({ name, type: "counter", value, tags: { stage: this.stage } });
  }
}

export type StageCounts = Record<"received" | "sent" | "failed" | "redelivered" | "restarts", number>;

export interface StageProgress extends Readonly<StageCounts> {
  readonly id: string;
  readonly type: string;
  /** The ids of the stages that get its records, those of its side outputs too. */
  readonly feeds: readonly string[];
}

/** What a record pipeline has done in one attempt. */
export interface PipelineProgress {
  readonly mode: "batch" | "stream";
  readonly stages: readonly StageProgress[];
  readonly errorCount: number;
  /** The address of the file of error records that was stored last. */
  readonly errorFile?: string;
  readonly errorFileCount: number;
}

/** The milliseconds that were spent on this many records together. */
export interface StageTimes {
  readonly records: number;
  readonly processing: number;
  readonly downloading?: number;
}

/** Feeds the process's Prometheus metrics of one stage. */
export interface StageMeter {
  count(records: number): void;
  time(times: StageTimes): void;
}

/** How a record pipeline is seen from outside while it runs. */
export interface PipelineWatch {
  /** What `read` gives is stored now, whenever it is found to have changed, and as the attempt ends. */
  follow(read: () => PipelineProgress): void;
  meter(stage: string): StageMeter;
  /** Hides the execution's secrets in an error that goes elsewhere than to the log. */
  maskError(error: string): string;
}

import type { Abilities, TaskFailure } from "@millrace/core";
import type { z } from "zod";
import type { Batch } from "./batch.ts";
import type { ExtraResources, StageConfig, StageProperties } from "./properties.ts";

export interface StageContext {
  /** The task's, except that `log` names the stage and `signal` is also aborted when the pipeline fails or ends. */
  readonly abilities: Abilities;
  readonly mode: "batch" | "stream";
  /** The pipeline's `globalConfig`, with the stage's own on top. */
  readonly config: StageConfig;
  readonly extraResources?: ExtraResources;
  /** The stages that feed it. `schema` is that of the output that does, which may be a side output. */
  readonly inputs: readonly { readonly id: string; readonly type: string; readonly schema?: string }[];
  /** Whether records stay in the worker's memory until the sinks acknowledge them, as those from NATS do. */
  readonly holdsUnacknowledged: boolean;
  /** Lists a stored file in the task's outputs, under the stage's id. */
  readonly addFile: (uri: string) => void;
}

export interface SourceContext extends StageContext {
  /** In batch mode it counts once the execution succeeds. In stream mode it is kept in NATS, and counts at once. */
  readonly checkpoint: {
    get(): Promise<AsyncIterable<Uint8Array> | undefined>;
    /** It may be of any size, and may be read as late as the pipeline's end. */
    set(content: AsyncIterable<Uint8Array>, summary: string): Promise<void>;
  };
  /** The same for this stage in every execution, and safe as a name in NATS. */
  readonly durableName: string;
  /** Sends what could not be read as a record to the error side stream. */
  readonly reject: (error: string, payload: string) => Promise<void>;
  /** For what must outlast the reading, since `done` needs it. It is called however the pipeline ends. */
  readonly defer: (close: () => Promise<void>) => void;
}

export interface Reading {
  /** It may be empty, to carry only `done`. */
  readonly batch: Batch;
  /** Called, one at a time, once this batch and all before it are acknowledged. The place to move a checkpoint. */
  readonly done?: () => Promise<void> | void;
  /** Later batches need not wait for this one, as when each message is acknowledged by itself. */
  readonly standsAlone?: boolean;
}

/** A batch in the hands of a stage, until each of its records is acknowledged or has failed. */
export interface Delivery {
  readonly batch: Batch;
  /** From 1. */
  readonly attempt: number;
  /** How many records came to the stage before these first did. */
  readonly place: number;
}

/** Records of a delivery, from `from` up to and without `to`. By default all of them that are not yet settled. */
export interface Part {
  readonly delivery: Delivery;
  readonly from?: number;
  readonly to?: number;
}

export interface RecordFailure {
  readonly error: string;
  /** Whether the records are done with. Otherwise they are delivered again. */
  readonly ack: boolean;
  /** For a single record, in place of its JSON. */
  readonly payload?: string;
}

/** How an instance answers. Its promises never reject, and once the instance has died its calls do nothing. */
export interface Lane {
  /** From 0, below the stage's parallelism. */
  readonly index: number;
  /** Aborted when the instance is given up, as well as with the pipeline. */
  readonly signal: AbortSignal;
  /**
   * Acknowledges records and passes on what was made of them. It resolves when there is room for more.
   * Output that is given with no records is waited for by all that are acknowledged later.
   */
  ack(parts: readonly Part[], output?: readonly Batch[]): Promise<void>;
  /** Each record goes to the error side stream. */
  fail(part: Part, failure: RecordFailure): Promise<void>;
  /** Writes to a side output at once. */
  side(id: string, batch: Batch): Promise<void>;
  /**
   * The delivery's records are kept on purpose, until more come or time passes, so it does not time out.
   * `standIn` has the same records, such as on disk, and takes the place of its batch.
   */
  hold(delivery: Delivery, standIn?: Batch): void;
  /** All that is not settled is delivered again, which counts against none of it. */
  giveBack(): void;
  /**
   * For a sink: these records are written but not yet safe. They leave memory and can't be delivered again, so the task
   * fails if the instance dies or ends before it confirms them.
   */
  release(parts: readonly Part[]): void;
  /** Acknowledges all the records that have been released. */
  confirm(): void;
  /** The instance is still at work: `max.poll.interval.ms` starts again. */
  touch(): void;
  /**
   * The instance is replaced, and what it had not settled is delivered again. That counts against `culprit` if it is
   * known, and otherwise against all of it.
   */
  died(reason: string, culprit?: Part): void;
  /** Fails the task, for what no further delivery would mend. */
  abort(failure: TaskFailure): void;
  /** Time spent, in milliseconds, on this many records. A stage that never says is timed by its `push`. */
  measure(times: { readonly records: number; readonly processing: number; readonly downloading?: number }): void;
}

/** One of a stage's parallel copies. If `push` or `end` rejects, it has died. */
export interface Instance {
  /** Resolves when the instance can take another delivery, which may be before it has settled this one. */
  push(delivery: Delivery): Promise<void>;
  /** No more will come: settle what is held. What is left, or fails now, goes to a new instance. If it dies with nothing left, the task fails. */
  end?(): Promise<void>;
  /** The records that it is at work on, against which alone a time-out then counts. */
  current?(): Part | undefined;
  /** The `error` of records that it never answered for, in place of the bare reason. */
  errorOf?(reason: string): string;
  /** Always called last, after the lane's signal is aborted. */
  close?(): Promise<void>;
}

export interface PreparedStage {
  /** Called for each lane when it first has a delivery, and again after a death. If it rejects, the task fails. */
  open(lane: Lane): Promise<Instance> | Instance;
  /** Called once, however the pipeline ends, after the instances are closed. */
  close?(): Promise<void>;
}

type Schema = z.ZodObject & z.ZodType<StageProperties>;

export interface SourceType<Properties = StageProperties> {
  readonly role: "source";
  /** The next batch is asked for when there is room. If it throws, the task fails. */
  read(properties: Properties, context: SourceContext): AsyncIterable<Reading>;
}

export interface ProcessorType<Properties = StageProperties> {
  readonly role: "transform" | "sink";
  /** It has one instance, whatever the parallelism. */
  readonly single?: boolean;
  /** It calls `lane.measure`, so not even its first `push` is timed. */
  readonly timesItself?: boolean;
  /** Called once, before any source is read. If it rejects, the task fails. */
  prepare(properties: Properties, context: StageContext): Promise<PreparedStage> | PreparedStage;
}

export type StageType = { readonly properties: z.ZodObject } & (SourceType | ProcessorType);

/** `properties` extends `stageProperties` with a literal `type`, and its description is the stage's summary. */
export function defineStage<Properties extends Schema>(
  stage: { readonly properties: Properties } & (SourceType<z.output<Properties>> | ProcessorType<z.output<Properties>>),
): StageType {
  return stage;
}

import { type Abilities, type PipelineProgress, TaskFailure, toDataMap } from "@millrace/core";
import { batchOf } from "../batch.ts";
import { Backbone } from "../nats/backbone.ts";
import { Connections } from "../nats/connection.ts";
import { durableName } from "../nats/names.ts";
import { openSideStream } from "../nats/side-stream.ts";
import type { StageProperties } from "../properties.ts";
import { type Pipeline, stageTypeOf } from "../schema.ts";
import type { ProcessorType, SourceType, StageType } from "../stage.ts";
import { stagedCheckpoint } from "./checkpoints.ts";
import { contextOf } from "./context.ts";
import { Course } from "./course.ts";
import { ErrorStream } from "./error-stream.ts";
import { Inbox } from "./inbox.ts";
import { runLane } from "./lanes.ts";
import { type Inlet, Outlet } from "./outlet.ts";
import { SourceRun } from "./source.ts";
import type { Station } from "./station.ts";
import { type Counts, Tally } from "./tally.ts";

export interface PipelineOutputs {
  stages: Record<string, Counts>;
  files: Record<string, string[]>;
  errors?: string;
  errorCount: number;
}

/** A stream has no end, so its outputs list only this many of a sink's latest files. */
const STREAM_FILES = 1000;

/** In milliseconds. */
const PACE = { firstDelay: 250, errorFilePeriod: 10_000 };

export function runPipeline(
  pipeline: Pipeline,
  abilities: Abilities,
  types: readonly StageType[],
  pace = PACE,
): Promise<PipelineOutputs> {
  return new PipelineRun(pipeline, abilities, types, pace).run();
}

class PipelineRun {
  private readonly course: Course;
  private readonly errors: ErrorStream;
  private readonly stations: Station[] = [];
  private readonly ended = new Set<string>();
  private readonly files = new Map<string, string[]>();
  private readonly sources: SourceRun[] = [];
  private readonly commits: (() => Promise<void>)[] = [];
  private backbone?: Backbone;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly abilities: Abilities,
    private readonly types: readonly StageType[],
    private readonly pace: typeof PACE,
  ) {
    this.course = new Course(abilities.signal);
    this.errors = new ErrorStream(
      abilities,
      this.course,
      pipeline.mode === "stream" ? pace.errorFilePeriod : undefined,
    );
  }

  async run(): Promise<PipelineOutputs> {
    const { course } = this;
    try {
      await this.join();
      this.abilities.pipelineWatch?.follow(() => this.progress());
      const starts = await Promise.all(this.stations.map((station) => this.prepare(station)));
      await Promise.all(starts.map(async (start) => start?.()));
      await this.errors.close();
      await course.until(() => !this.backbone && this.sources.every((source) => source.isSettled()));
      if (!course.signal.aborted) for (const commit of this.commits) await commit();
    } catch (error) {
      course.fail(error);
    }
    for (const { tally } of this.stations) tally.close();
    await course.close();
    this.abilities.signal.throwIfAborted();

    const outputs = {
      stages: Object.fromEntries(this.stations.map(({ stage, tally }) => [stage.id, tally.counts])),
      files: Object.fromEntries(this.files),
      ...(this.errors.file.uri === undefined ? {} : { errors: this.errors.file.uri }),
      errorCount: this.errors.count,
    };
    if (!course.failure) return outputs;
    throw new TaskFailure(course.failure.message, { cause: course.failure.cause, outputs: toDataMap(outputs) });
  }

  private progress(): PipelineProgress {
    const stages = this.stations.map(({ stage, tally }) => {
      const feeds = new Set([stage, ...(stage.sideOuts ?? [])].flatMap(({ out }) => out));
      return { id: stage.id, type: stage.type, feeds: [...feeds], ...tally.counts };
    });
    const { count, file } = this.errors;
    return { mode: this.pipeline.mode, stages, errorCount: count, errorFile: file.uri, errorFileCount: file.stored };
  }

  /** Joins the stages: directly in batch mode, and through NATS in stream mode. */
  private async join(): Promise<void> {
    const { pipeline, course, errors } = this;
    const abilities = { ...this.abilities, signal: course.signal };
    const connections = new Connections(abilities);
    course.defer(() => connections.close());
    course.defer(() => errors.close());
    if (pipeline.mode === "stream") this.backbone = await Backbone.open(pipeline, connections, course);

    const inlets = new Map<string, Inlet>();
    const stages = pipeline.dag.map((stage) => ({ stage, inbox: new Inbox(course), role: this.typeOf(stage).role }));
    for (const { stage, inbox, role } of stages) {
      if (role === "source") continue;
      inlets.set(stage.id, (await this.backbone?.edge(durableName(abilities.origin, stage.id), inbox)) ?? inbox);
    }
    const outlet = (ids: readonly string[]): Outlet => new Outlet(ids.flatMap((id) => inlets.get(id) ?? []));

    for (const { stage, inbox, role } of stages) {
      const type = this.typeOf(stage);
      const context = contextOf(pipeline, stage, abilities, (uri) => this.addFile(stage.id, uri));
      const sideStream = await openSideStream(context.config.sideStream, connections);
      if (sideStream) errors.sideStreams.set(stage.id, sideStream);
      this.stations.push({
        ...{ stage, context, course, inbox, errors, isSink: role === "sink", firstDelay: this.pace.firstDelay },
        out: outlet(stage.out),
        sides: new Map(stage.sideOuts?.map(({ id, out }) => [id, outlet(out)])),
        tally: new Tally(stage.id, abilities, type.role !== "source" && type.timesItself),
        maxDeliveries: stage.maxDeliveries ?? pipeline.maxDeliveries,
        inputEnded: () => !this.backbone && context.inputs.every(({ id }) => this.ended.has(id)),
      });
    }
  }

  /** Gives what runs the stage to its end. Neither rejects: a failure stops the whole pipeline. */
  private async prepare(station: Station): Promise<(() => Promise<void>) | undefined> {
    const { course } = this;
    const { id } = station.stage;
    const fail = (error: unknown): undefined => void course.fail(error, id);
    const type = this.typeOf(station.stage);
    const parts =
      type.role === "source" ? [() => this.read(station, type)] : await this.lanes(station, type).catch(fail);
    return async () => {
      if (!course.signal.aborted) await Promise.all((parts ?? []).map((part) => part().catch(fail)));
      this.ended.add(id);
      course.changed();
    };
  }

  private async lanes(station: Station, type: ProcessorType): Promise<(() => Promise<void>)[]> {
    const prepared = await type.prepare(station.stage, station.context);
    this.course.defer(async () => prepared.close?.());
    const length = type.single ? 1 : (station.stage.parallelism ?? this.pipeline.parallelism);
    return Array.from({ length }, (_, index) => () => runLane(station, prepared, index));
  }

  private async read(station: Station, type: SourceType): Promise<void> {
    const { course, errors } = this;
    const source = new SourceRun(station);
    this.sources.push(source);
    const name = durableName(this.abilities.origin, station.stage.id);
    const staged = stagedCheckpoint(this.abilities.checkpoints, station.stage.id);
    this.commits.push(() => staged.commit());
    const readings = type.read(station.stage, {
      ...station.context,
      durableName: name,
      checkpoint: this.backbone?.checkpoint(name) ?? staged,
      defer: (close) => course.defer(close),
      async reject(error, payload) {
        station.tally.add("received", 1);
        station.tally.add("failed", 1);
        source.rejected(errors.write(station, batchOf([null]), { error, payload, ack: true }));
        await course.until(() => errors.hasRoom());
      },
    });
    await source.read(readings);
  }

  private addFile(stage: string, uri: string): void {
    const files = this.files.get(stage) ?? [];
    this.files.set(stage, files);
    if (files.push(uri) > STREAM_FILES && this.pipeline.mode === "stream") files.shift();
  }

  private typeOf({ type }: StageProperties): StageType {
    const found = stageTypeOf(this.types, type);
    if (!found) throw new TaskFailure(`there is no stage of type "${type}"`);
    return found;
  }
}

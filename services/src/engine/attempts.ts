import { createHash, randomUUID } from "node:crypto";
import {
  allSecrets,
  type AttemptKey,
  type AttemptResult,
  type DataMap,
  describeLimit,
  type LogLine,
  type PipelineProgress,
  printJson,
  type Scope,
  showsSecret,
  type Snapshot,
  type Task,
  taskOf,
  type TaskRun,
  type TimedMetric,
  timeIn,
  toData,
} from "@millrace/core";
import type { Delivery } from "@millrace/prisma";
import type { App } from "../app.ts";
import { shareFiles } from "../files/sharing.ts";
import { announceLines } from "../live/follow-hints.ts";
import { topics } from "../live/live-events.ts";
import { inScope } from "./loading.ts";
import type { Stepped } from "./stepper.ts";

// These calls take no actor: a worker acts for an execution that someone was authorized to start.

/** A worker's lease on one attempt, and all that the worker can do with it. */
export class Claim {
  readonly tenant: string;
  readonly executionId: string;
  /** As it was when it was claimed. */
  readonly run: Readonly<TaskRun>;
  readonly task: Task;
  private known: readonly string[];

  private constructor(
    private readonly app: App,
    readonly snapshot: Snapshot,
    readonly key: AttemptKey,
  ) {
    this.tenant = snapshot.execution.tenant;
    this.executionId = snapshot.execution.id;
    this.run = snapshot.run(key.taskRun);
    this.task = taskOf(snapshot.flow, this.run.taskId);
    this.known = snapshot.execution.secrets;
  }

  /** Undefined if the attempt has been taken by another worker or called off. */
  static async take(app: App, { tenant, executionId, taskRun, serial: attempt }: Delivery): Promise<Claim | undefined> {
    const claimant = randomUUID();
    const stepped = await app.stepper.submit(tenant, executionId, {
      type: "attemptClaimed",
      taskRun,
      attempt,
      claimant,
    });
    return Claim.wonBy(claimant, app, stepped);
  }

  private static wonBy(claimant: string, app: App, { snapshot, claims }: Stepped): Claim | undefined {
    const key = claims.get(claimant);
    return key && new Claim(app, snapshot, key);
  }

  /** The time on the execution's own clock, which in a test may be ahead. */
  now(): number {
    return timeIn(this.snapshot.execution, this.app.now());
  }

  /** All that the attempt must keep out of what it stores. */
  get secrets(): readonly string[] {
    return (this.known = allSecrets(this.known, this.snapshot.execution.secrets));
  }

  /**
   * Renders in the task run's scope, fetching what turns out to be needed. A secret that is new to the execution is
   * committed before this returns, so that it is masked whatever becomes of the attempt. If it can't be, this fails.
   */
  async render<T>(call: (scope: Scope) => T): Promise<T | AttemptResult> {
    const { rendered, secrets } = await inScope(this.app, this.snapshot, call, { taskRun: this.key.taskRun });
    return (await this.hold(secrets)) ?? rendered;
  }

  /** Commits those that are new to the execution. Returns the failure, if they can't be. */
  async hold(secrets: readonly string[]): Promise<AttemptResult | undefined> {
    if (allSecrets(this.secrets, secrets) === this.secrets) return undefined;
    const event = { type: "secretsUsed", ...this.key, secrets } as const;
    const { secrets: held } = (await this.app.stepper.submit(this.tenant, this.executionId, event)).snapshot.execution;
    this.known = allSecrets(held, this.known);
    if (allSecrets(held, secrets) === held) return undefined;
    const { limits } = this.app.settings;
    const both = `${describeLimit(limits, "secrets")}, and ${describeLimit(limits, "secretBytes")}`;
    return { outcome: "FAILED", error: `the execution would hold too many secrets: ${both}` };
  }

  /** Extends the lease. False if the attempt should stop, because it was killed or the lease has been lost. */
  async renew(): Promise<boolean> {
    return (await this.standing()) === "held";
  }

  /** Extends the lease, if it is still this worker's. */
  async standing(): Promise<"held" | "killed" | "lost"> {
    const until = this.app.now() + this.app.settings.leaseTime;
    const state = await this.app.database.of(this.tenant).leases.renew(this.executionId, this.key, until);
    if (state === undefined) return "lost";
    return state === "RUNNING" ? "held" : "killed";
  }

  /** Hears at once what `renew` would find out later. Returns the function that stops listening. */
  onStop(listener: () => void): () => void {
    return this.app.live.subscribe(topics.stop(this.executionId, this.key), listener);
  }

  async appendLogs(lines: readonly LogLine[]): Promise<void> {
    await this.app.database.of(this.tenant).logs.append(this.executionId, lines);
    announceLines(this.app, this.snapshot.execution);
  }

  /** Call it before `end`, while the lease is held. */
  storeMetrics(metrics: readonly TimedMetric[]): Promise<void> {
    return this.app.database.of(this.tenant).metrics.add(this.executionId, this.key, this.task.id, metrics);
  }

  /** The same holds for this. */
  async storeProgress(progress: PipelineProgress): Promise<void> {
    await this.app.database.of(this.tenant).pipelineRuns.put(this.executionId, this.key, progress, this.now());
    this.app.live.publish(topics.counted(this.executionId));
  }

  /** The outputs that this task, in this flow, last gave for the same properties and loop values, if their files are still there. */
  async findCached(properties: object): Promise<DataMap | undefined> {
    // A test must run the task, and must leave nothing for a real execution to take.
    if (this.snapshot.execution.test) return undefined;
    const outputs = await this.app.database.of(this.tenant).taskCache.find(this.cacheKey(properties), this.app.now());
    return outputs && (await shareFiles(this.app, this.snapshot.execution, outputs)) ? outputs : undefined;
  }

  /** The cache is shared by executions and is not encrypted, so outputs that show a secret are kept out of it. */
  async cache(properties: object, outputs: DataMap, ttl: number | undefined): Promise<void> {
    if (this.snapshot.execution.test || showsSecret(outputs, this.secrets)) return;
    await this.app.database
      .of(this.tenant)
      .taskCache.put(this.cacheKey(properties), outputs, ttl === undefined ? undefined : this.app.now() + ttl);
  }

  /** Reports the result. With `next: "take"`, the same commit claims an attempt that follows from it, if there is one. */
  async end(result: AttemptResult, logs: readonly LogLine[], next: "take" | "leave"): Promise<Claim | undefined> {
    const claimant = randomUUID();
    const event = {
      type: "attemptEnded",
      ...this.key,
      result,
      logs,
      claimant: next === "take" ? claimant : undefined,
    } as const;
    return Claim.wonBy(claimant, this.app, await this.app.stepper.submit(this.tenant, this.executionId, event));
  }

  /** For a host: lets the tasks inside it run in this folder, and claims the attempt that is due, if there is one. */
  async ready(folder: string, timeout: number | undefined): Promise<Claim | undefined> {
    const claimant = randomUUID();
    const event = { type: "hostReady", ...this.key, folder, timeout, claimant } as const;
    return Claim.wonBy(claimant, this.app, await this.app.stepper.submit(this.tenant, this.executionId, event));
  }

  /** Gives up the lease without a result, so that the task runs again without waiting for it to run out. */
  async release(): Promise<void> {
    await this.app.stepper.submit(this.tenant, this.executionId, { type: "attemptReleased", ...this.key });
  }

  private cacheKey(properties: object): string {
    const { namespace, id } = this.snapshot.flow;
    const parts = [namespace, id, this.task.id, this.task.definition.type, this.run.path, properties];
    return createHash("sha256")
      .update(printJson(toData(parts)))
      .digest("base64url");
  }
}

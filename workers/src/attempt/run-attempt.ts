import {
  type Abilities,
  AttemptMetrics,
  type AttemptResult,
  describeLimit,
  failureOf,
  hasRetryAfter,
  knownNeeds,
  type Scope,
  successOf,
  TaskFailure,
  taskRunId,
  type WorkerTask,
} from "@millrace/core";
import {
  type App,
  type Claim,
  fileAbilities,
  FlowDeployments,
  FlowExecutions,
  FlowKeyValues,
  FlowPurges,
  TaskCheckpoints,
} from "@millrace/services";
import { Interruption } from "./interruption.ts";
import { LogStream } from "./log-stream.ts";
import { persist } from "./persist.ts";
import { AttemptPipelineWatch } from "./pipeline-watch.ts";
import { renderLater } from "./render-later.ts";
import { runInside } from "./run-inside.ts";
import type { WorkingDir, Workshop } from "./workshop.ts";

interface Rendered {
  readonly properties: Record<string, unknown>;
  readonly timeout?: number;
}

interface Shift {
  /** Ends the attempt without a result. */
  readonly shutdown: AbortSignal;
  /** Whether to claim an attempt that follows from this one. */
  readonly mayGoOn: () => Promise<boolean>;
  /** That of the host, for a task inside one. */
  readonly shared?: WorkingDir;
}

/** Runs a claimed attempt and reports it. Returns the attempt that was claimed in the same commit, if any. */
export async function runAttempt(
  app: App,
  workshop: Workshop,
  claim: Claim,
  { shutdown, mayGoOn, shared }: Shift,
): Promise<Claim | undefined> {
  const { limits } = app.settings;
  const interruption = new Interruption(app, claim, shutdown);
  const logs = new LogStream(app, claim, workshop.logPace.begin());
  const metrics = new AttemptMetrics(() => claim.secrets, limits, logs.log);
  const pipelineWatch = new AttemptPipelineWatch(app, claim);
  const checkpoints = new TaskCheckpoints(app, claim, logs.log, interruption.signal);
  const workingDir = shared ?? workshop.newWorkingDir();
  try {
    // A failure to reach the database is not the task's, so it is thrown, and the lease is left to run out.
    const { trusted, http, tcp } = await persist(app, "checking trust", () => app.reach.of(claim.tenant));
    const rendered = await persist(app, "loading outputs", () =>
      claim.render((scope) => render(claim, scope, workingDir.path)),
    );
    const abilities: Abilities = {
      http,
      tcp,
      runner: workshop.runnerFor({ tenant: claim.tenant, trusted }),
      runnerSettings: app.settings.runners,
      kv: new FlowKeyValues(app, claim, logs.log),
      ...fileAbilities(app, {
        execution: claim.snapshot.execution,
        taskId: claim.run.taskId,
        taskRun: claim.run.number,
        signal: interruption.signal,
      }),
      checkpoints,
      purges: new FlowPurges(app, claim.snapshot.execution, interruption.signal),
      deployments: new FlowDeployments(app, claim.snapshot.execution, interruption.signal),
      executions: new FlowExecutions(app, claim),
      origin: originOf(claim, trusted),
      now: app.now,
      render: renderLater(claim, interruption.signal),
      async keepSecret(text) {
        const failure = await persist(app, "storing a secret", () => claim.hold([text]));
        if (failure) throw new TaskFailure(failure.error ?? "the secret could not be stored");
      },
      log: logs.log,
      logBackPressure: logs.backPressure,
      metric: (metric) => metrics.add(app.now(), metric),
      pipelineWatch,
      signal: interruption.signal,
      workingDir: workingDir.make,
      timeout: "outcome" in rendered ? undefined : rendered.timeout,
      sharesWorkingDir: shared !== undefined,
      runInside() {
        const shift = { shutdown, mayGoOn: () => Promise.resolve(!shutdown.aborted), shared: workingDir };
        const run = (guest: Claim): Promise<Claim | undefined> => runAttempt(app, workshop, guest, shift);
        return interruption.excuse(
          runInside(app, claim, { folder: workingDir.path, timeout: abilities.timeout, shutdown, run }),
        );
      },
      outputLimit: { bytes: limits.outputBytes, description: describeLimit(limits, "outputBytes") },
      unpackLimit: { bytes: limits.unpackedBytes, description: describeLimit(limits, "unpackedBytes") },
    };
    const result = "outcome" in rendered ? rendered : await perform(app, claim, rendered, abilities, interruption);
    await pipelineWatch.finish();
    const measured = result ? metrics.all : [];
    if (measured.length > 0) await persist(app, "storing metrics", () => claim.storeMetrics(measured));
    const lastLines = await logs.close(result?.error);
    const next = result && (await mayGoOn()) ? "take" : "leave";
    const ending = result && { ...checkpoints.attachTo(result), logFile: logs.logFile };
    if (ending) return await persist(app, "reporting a result", () => claim.end(ending, lastLines, next));
    if (lastLines.length > 0) await claim.appendLogs(lastLines);
    await claim.release();
    return undefined;
  } finally {
    interruption.close();
    pipelineWatch.close();
    if (!shared) workingDir.remove().catch((error: unknown) => app.report("removing a working folder", error));
  }
}

function originOf({ tenant, executionId, snapshot, task, run, key }: Claim, trusted: boolean): Abilities["origin"] {
  const { namespace, flowId } = snapshot.execution;
  return {
    ...{ tenant, trusted, namespace, flowId, executionId },
    taskId: run.taskId,
    taskRunId: taskRunId(executionId, run.number),
    attempt: key.attempt,
    tryId: `${run.startedAt}-${run.results}`,
    hasRetryLeft: hasRetryAfter(snapshot.flow, task, run.results + 1),
    value: run.path.at(-1),
  };
}

/** The task's properties, or the failure to render them. */
function render({ snapshot, task }: Claim, base: Scope, workingDir: string): Rendered | AttemptResult {
  snapshot.require(knownNeeds(task));
  const { variable: own } = task.definition as WorkerTask;
  const scope: Scope = {
    ...base,
    variable: (name) => (name === "workingDir" ? workingDir : (own?.(name, workingDir) ?? base.variable(name))),
  };
  try {
    return { properties: task.properties(scope), timeout: task.timeout?.(scope) };
  } catch (error) {
    return failureOf(error, scope.limits);
  }
}

/** Undefined if the worker is shutting down, and the task is to be run again elsewhere. */
async function perform(
  app: App,
  claim: Claim,
  { properties, timeout }: Rendered,
  abilities: Abilities,
  interruption: Interruption,
): Promise<AttemptResult | undefined> {
  const definition = claim.task.definition as WorkerTask;
  const { enabled, ttl } = claim.task.taskCache ?? {};
  // What a deferred property will give is not known yet, so no earlier run can be said to have had the same.
  const isCached = enabled && !Object.values(properties).some((value) => typeof value === "function");
  if (enabled && !isCached) abilities.log("WARN", "taskCache has no effect on a task that renders as it goes.");
  // A cache that can't be reached is only a cache that has nothing.
  const unreachable = (error: unknown): undefined => void app.report("using the task cache", error);
  if (timeout !== undefined) interruption.timeOutAfter(timeout);
  try {
    const outputs = isCached ? await claim.findCached(properties).catch(unreachable) : undefined;
    abilities.signal.throwIfAborted();
    if (outputs) {
      abilities.log("INFO", "The outputs were taken from the cache.");
      return { outcome: "SUCCESS", outputs };
    }
    const result = successOf(
      definition,
      await interruption.within(definition.run(properties, abilities)),
      app.settings.limits,
    );
    if (isCached && result.outputs) await claim.cache(properties, result.outputs, ttl).catch(unreachable);
    return result;
  } catch (error) {
    const { reason } = interruption;
    if (!reason) return failureOf(error, app.settings.limits);
    if (reason.by === "shutdown") return undefined;
    return reason.by === "timeout" ? { outcome: "FAILED", error: reason.message } : { outcome: "KILLED" };
  }
}

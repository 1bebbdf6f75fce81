import { type Data, isSystemLabel, maskData, MAX_LABELS, type Outcome } from "@millrace/core";
import { type StoredExecution, WrongKeyError } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { auditEvent } from "../audit/change.ts";
import { command, type Wish } from "../engine/commands.ts";
import { badInput, conflict, invalid, overLimit } from "../errors.ts";
import { findEnabled, findFlow } from "../flows/read-flows.ts";
import { readmit } from "../tenants/admission.ts";
import { abandonExecution } from "./abandon-execution.ts";
import { callersLabels } from "./callers-labels.ts";
import { loadExecution, taskRunNumber } from "./read-executions.ts";
import { show, type ShownExecution } from "./shown.ts";

const MARKS: readonly string[] = ["SUCCESS", "WARNING", "FAILED", "SKIPPED", "CANCELLED"] satisfies Outcome[];

/** Gives the engine a command. If that does not fit the execution's state, it is a CONFLICT that ends in `rule`. */
export async function steer(
  app: App,
  actor: Actor,
  before: StoredExecution,
  wish: Wish,
  rule: string,
): Promise<ShownExecution> {
  const details = {
    flow: `${before.namespace}/${before.flowId}`,
    taskRun: "taskRun" in wish ? wish.taskRun : undefined,
  };
  const audit = auditEvent(app, actor, `execution.${wish.type.replace("Requested", "")}`, before.id, details);
  const { accepted, execution } = await command(app, before, actor.email, wish, audit);
  if (!accepted) conflict(`execution ${execution.id} is ${execution.state}, and ${rule}`);
  return show({ ...execution, startedBy: before.startedBy });
}

/** Running a test takes more than these commands do. */
export function refuseTest({ id, test }: StoredExecution): void {
  if (test) conflict(`execution ${id} belongs to a test. Run its suite again instead.`);
}

/** Stops what is running, in its subflows too. The flow's `finally` tasks still run, unless `force` is set. */
export async function killExecution(
  app: App,
  actor: Actor,
  id: string,
  { force = false } = {},
): Promise<ShownExecution> {
  try {
    const execution = await loadExecution(app, actor, id, "execution:kill");
    return await steer(app, actor, execution, { type: "killRequested", force }, "has already ended");
  } catch (error) {
    if (force && error instanceof WrongKeyError) return abandonExecution(app, actor, id);
    throw error;
  }
}

/** What is running goes on, and nothing new begins until it is resumed. */
export async function pauseExecution(app: App, actor: Actor, id: string): Promise<ShownExecution> {
  const execution = await loadExecution(app, actor, id, "execution:update");
  return steer(app, actor, execution, { type: "suspendRequested" }, "can't be paused");
}

/** Starts a queued execution now, over its flow's concurrency limit. */
export async function unqueueExecution(app: App, actor: Actor, id: string): Promise<ShownExecution> {
  const execution = await loadExecution(app, actor, id, "execution:update");
  return steer(app, actor, execution, { type: "unqueueRequested" }, "is not in a queue");
}

/** Runs again, in the same execution, the tasks that did not end well, and goes on from there. */
export async function restartExecution(app: App, actor: Actor, id: string): Promise<ShownExecution> {
  const execution = await loadExecution(app, actor, id, "execution:start");
  refuseTest(execution);
  if (execution.refused) conflict(`execution ${id} failed a check, so it can't be restarted. Replay it instead.`);
  await findEnabled(app, actor.tenant, execution);
  await readmit(app, execution);
  return steer(
    app,
    actor,
    execution,
    { type: "restartRequested" },
    "only one that has finished as FAILED, KILLED or CANCELLED can be restarted",
  );
}

/** Gives a task run of a finished execution another state, and lets the execution go on from there. */
export async function changeTaskRunState(
  app: App,
  actor: Actor,
  id: string,
  taskRunId: string,
  state: string,
): Promise<ShownExecution> {
  const execution = await loadExecution(app, actor, id, "execution:update");
  refuseTest(execution);
  if (!MARKS.includes(state)) badInput(`a task run can be marked only as ${MARKS.join(", ")}`);
  // The tasks after it would run, which those of a deleted flow must not.
  await findFlow(app, actor.tenant, execution);
  await readmit(app, execution);
  const wish = {
    type: "stateChangeRequested",
    taskRun: taskRunNumber(execution, taskRunId),
    outcome: state as Outcome,
  } as const;
  return steer(
    app,
    actor,
    execution,
    wish,
    execution.finished
      ? "that task run is in that state already, or has been replaced, or ran inside a WorkingDirectory, whose folder is gone"
      : "a task run can be given a new state only once it has finished",
  );
}

export async function labelExecution(
  app: App,
  actor: Actor,
  id: string,
  changes: { labels?: Data; remove?: readonly string[] },
): Promise<ShownExecution> {
  const execution = await loadExecution(app, actor, id, "execution:update");
  const { labels, problems } = callersLabels(changes.labels, []);
  const { remove = [] } = changes;
  if (problems.length > 0) invalid(problems);
  if (remove.some(isSystemLabel)) badInput('labels that start with "system." can\'t be removed');
  const keys = new Set([...execution.labels.keys(), ...labels.keys()].filter((key) => !remove.includes(key)));
  if (keys.size > MAX_LABELS) overLimit(`an execution may have at most ${MAX_LABELS} labels`);
  return steer(
    app,
    actor,
    execution,
    { type: "labelsRequested", labels: maskData(labels, execution.secrets), remove },
    "can't be labelled",
  );
}

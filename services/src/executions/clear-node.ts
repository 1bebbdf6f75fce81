import { canClear, planRerun, type TaskRun, taskOf } from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { conflict, notFound } from "../errors.ts";
import { findEnabled } from "../flows/read-flows.ts";
import { readmit } from "../tenants/admission.ts";
import { loadExecution, taskRunNumber } from "./read-executions.ts";
import type { ShownExecution } from "./shown.ts";
import { refuseTest, steer } from "./steer-execution.ts";

export interface ClearOptions {
  /** Clear every replica of the task run's node, and not only that one. */
  readonly allReplicas?: boolean;
}

export interface ClearedTask {
  readonly taskId: string;
  /** How many of its task runs. */
  readonly count: number;
}

const RULE = "only a node of a Graph can be cleared, once the execution has finished and unless it was retried";

/**
 * Runs a node of a Graph again in the same execution, with its descendants and the setups and teardowns around them.
 * It takes the permission to change a task run's state too, since it reuses the approvals given before that node.
 */
export async function clearNode(
  app: App,
  actor: Actor,
  id: string,
  taskRunId: string,
  { allReplicas = false }: ClearOptions = {},
): Promise<ShownExecution> {
  await loadExecution(app, actor, id, "execution:start");
  const execution = await loadExecution(app, actor, id, "execution:update");
  refuseTest(execution);
  const taskRun = taskRunNumber(execution, taskRunId);
  await findEnabled(app, actor.tenant, execution);
  await readmit(app, execution);
  return steer(app, actor, execution, { type: "clearRequested", taskRun, allReplicas }, RULE);
}

/** The tasks that clearing would run again, less the flow-control tasks that the node is inside. */
export async function previewClear(
  app: App,
  actor: Actor,
  id: string,
  taskRunId: string,
  { allReplicas = false }: ClearOptions = {},
): Promise<ClearedTask[]> {
  const execution = await loadExecution(app, actor, id, "execution:read");
  const of = taskRunNumber(execution, taskRunId);
  const { flow } = await app.flows.get(execution.tenant, execution);
  const runs = await allRuns(app, execution);
  const target = runs.get(of) ?? notFound(`task run ${taskRunId}`);
  if (!canClear(execution, flow, taskOf(flow, target.taskId)))
    conflict(`execution ${id} is ${execution.state}, and ${RULE}`);

  const spared = new Set<number | undefined>();
  for (const run of planRerun(flow, [...runs.values()], { kind: "clear", of, allReplicas })) {
    // A node that did not run, and that nothing cleared leads to, is decided again in the same way.
    const isAsBefore = run.node?.verdict !== undefined && !run.cutShort && run.number !== of;
    if (run.fate !== "redo" || isAsBefore) spared.add(run.number);
  }
  for (let run: TaskRun | undefined = target; run; run = runs.get(run.parent ?? -1)) spared.add(run.parent);
  const counts = new Map<string, number>();
  for (const { number, taskId } of runs.values())
    if (!spared.has(number)) counts.set(taskId, (counts.get(taskId) ?? 0) + 1);
  return Array.from(counts, ([taskId, count]) => ({ taskId, count }));
}

async function allRuns(app: App, { tenant, id }: StoredExecution): Promise<Map<number, TaskRun>> {
  const { taskRuns } = await app.database.of(tenant).steps.load(id, [{ kind: "all" }]);
  return new Map(taskRuns.map((run) => [run.number, run]));
}

import { blame, ROOT } from "@millrace/core";
import type { StoredLogLine, StoredTaskRun } from "@millrace/prisma";
import { type Actor, authorize, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { findTaskRuns } from "./read-executions.ts";
import { show, type ShownExecution, type ShownTaskRun } from "./shown.ts";

const LINES_SHOWN = 6;
const SEARCHED_AT_ONCE = 200;

export interface FailureCause {
  /** The one that was asked about, or the subflow in which the failure began. */
  readonly execution: ShownExecution;
  /** None if no task is to blame, as when an SLA was missed. */
  readonly taskRun?: ShownTaskRun;
  readonly error: string;
  readonly lastLines: readonly StoredLogLine[];
  /** The number of the line that reports the error. */
  readonly line?: number;
}

/** Follows an execution's error down to where it began, through subflows as far as the caller may see. */
export async function findFailureCause(
  app: App,
  actor: Actor,
  execution: ShownExecution,
): Promise<FailureCause | undefined> {
  authorize(actor, "execution:read", execution.namespace);
  if (execution.error === undefined) return undefined;
  const { executions, logs } = app.database.of(actor.tenant);
  const number = execution.verdict
    ? (execution.verdict.by ?? ROOT)
    : await descend(app, execution, ROOT, execution.error);
  const taskRun = (await findTaskRuns(app, actor, execution, [number])).get(number);

  const childId = taskRun?.child?.executionId;
  const child = childId === undefined ? undefined : await executions.findListed(childId);
  // The task may have failed by itself, or the subflow been restarted since and failed in another way.
  if (child?.error && taskRun?.error?.endsWith(child.error) && may(actor, "execution:read", child.namespace))
    return findFailureCause(app, actor, show(child));

  const lastLines = taskRun ? await logs.lastOfTaskRun(execution.id, number, LINES_SHOWN) : [];
  const line = (lastLines.findLast(({ level }) => level === "ERROR") ?? lastLines.at(-1))?.number;
  return { execution, taskRun, error: taskRun?.error ?? execution.error, lastLines, line };
}

/** A parent takes over the error of the child that failed it. A failure that was tolerated left it none. */
async function descend(app: App, execution: ShownExecution, parent: number, error: string): Promise<number> {
  const { executions } = app.database.of(execution.tenant);
  const explains = (run: StoredTaskRun): boolean => error.endsWith(blame(run));
  for (let after = 0; ;) {
    const { items } = await executions.taskRuns(execution.id, SEARCHED_AT_ONCE, after, { parent, states: ["FAILED"] });
    const [culprit] = items.filter(explains).sort((a, b) => (a.endedAt ?? 0) - (b.endedAt ?? 0));
    if (culprit) return descend(app, execution, culprit.number, culprit.error ?? "");
    const last = items.at(-1);
    if (!last) return parent;
    after = last.number;
  }
}

import type { TaskSummary } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import type { ShownExecution } from "../executions/shown.ts";

/** For each execution, its tasks that have a task run. One query reads all those that have changed since the last. */
export async function summarizeTasks(
  app: App,
  actor: Actor,
  executions: readonly ShownExecution[],
): Promise<(readonly TaskSummary[])[]> {
  for (const { namespace } of executions) authorize(actor, "execution:read", namespace);
  const cache = app.graphs.summaries;
  const keyOf = ({ id, version }: ShownExecution): string => `${actor.tenant}/${id}/${version}`;
  const known = executions.map((execution) => cache.get(keyOf(execution)));
  const read = new Map(executions.filter((_, index) => !known[index]).map(({ id }) => [id, [] as TaskSummary[]]));
  const rows = read.size > 0 ? await app.database.of(actor.tenant).taskSummaries.of([...read.keys()]) : [];
  for (const summary of rows) read.get(summary.executionId)?.push(summary);
  return executions.map((execution, index) => {
    const summaries = known[index] ?? read.get(execution.id) ?? [];
    // One that is running would fill the cache with versions that nobody asks for again.
    if (execution.finished) cache.set(keyOf(execution), summaries);
    return summaries;
  });
}

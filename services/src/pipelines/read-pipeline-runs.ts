import type { State } from "@millrace/core";
import type { StoredPipelineRun } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { loadExecution } from "../executions/read-executions.ts";
import { type ShownExecution, type ShownTaskRun, showTaskRun } from "../executions/shown.ts";
import { checkCursor, type Page, type PageRequest, readPage } from "../pages.ts";

export interface ShownPipelineRun extends Omit<StoredPipelineRun, "taskRun"> {
  readonly taskRun: ShownTaskRun;
  /** The attempt's, while its task run still lists it. */
  readonly state?: State;
}

export async function hasPipeline(app: App, actor: Actor, execution: ShownExecution): Promise<boolean> {
  authorize(actor, "execution:read", execution.namespace);
  // The page of an execution asks this, and must still open when its flow's plugins are gone.
  const revision = await app.flows.get(actor.tenant, execution).catch(() => undefined);
  return [...(revision?.flow.tasks.values() ?? [])].some(({ definition }) => definition.type === "pipeline.Run");
}

/** Newest first. */
export async function listPipelineRuns(
  app: App,
  actor: Actor,
  { id, namespace }: ShownExecution,
  request: PageRequest,
): Promise<Page<ShownPipelineRun>> {
  authorize(actor, "execution:read", namespace);
  const [taskRun, attempt = 0] =
    checkCursor(request, /^\d{1,9}\.\d{1,9}$/)
      ?.split(".")
      .map(Number) ?? [];
  const before = taskRun === undefined ? undefined : { taskRun, attempt };
  const page = await readPage(
    request,
    (limit) => app.database.of(actor.tenant).pipelineRuns.list(id, limit, before),
    (run) => `${run.taskRun.number}.${run.attempt}`,
  );
  if (page.nodes.length === 0) return { ...page, nodes: [] };
  // Read after the rows, so that it knows every secret in them.
  const owner = await loadExecution(app, actor, id, "execution:read");
  const { flow } = await app.flows.get(actor.tenant, owner);
  const nodes = page.nodes.map((run) => ({
    ...run,
    taskRun: showTaskRun(flow, owner, run.taskRun),
    state: run.taskRun.attempts.find(({ number }) => number === run.attempt)?.state,
  }));
  return { ...page, nodes };
}

import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { type CountedPage, numberCursor, type PageRequest, readPage } from "../pages.ts";
import { loadExecution } from "./read-executions.ts";
import { type ShownExecution, type ShownTaskRun, showTaskRun } from "./shown.ts";

/** The task runs that have outputs, in the order of creation. `search` is a part of their task's id. */
export async function listTaskOutputs(
  app: App,
  actor: Actor,
  { id, namespace }: ShownExecution,
  { search, ...request }: PageRequest & { readonly search?: string | null },
): Promise<CountedPage<ShownTaskRun>> {
  authorize(actor, "execution:read", namespace);
  const { taskOutputs } = app.database.of(actor.tenant);
  const page = await readPage(
    request,
    (limit) => taskOutputs.list(id, search ?? "", limit, numberCursor(request)),
    ({ number }) => String(number),
  );
  // Read after the rows, so that it knows every secret in them.
  const owner = await loadExecution(app, actor, id, "execution:read");
  const { flow } = await app.flows.get(actor.tenant, owner);
  const nodes = page.nodes.map((run) => showTaskRun(flow, owner, run));
  return { ...page, nodes, totalCount: () => taskOutputs.count(id, search ?? "") };
}

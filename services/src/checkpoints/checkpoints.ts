import type { CheckpointFilter, FlowKey, ListedCheckpoint } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { notFound } from "../errors.ts";
import { checkCursor, type Page, type PageRequest, readPage } from "../pages.ts";

export type { ListedCheckpoint };

/** A checkpoint comes from a task's data, so it is for those who may see outputs. */
export async function listCheckpoints(
  app: App,
  actor: Actor,
  key: FlowKey,
  request: PageRequest = {},
): Promise<Page<ListedCheckpoint>> {
  authorize(actor, "execution:read", key.namespace);
  const { flows, checkpoints } = app.database.of(actor.tenant);
  if (!(await flows.latest(key))) notFound(`flow ${key.namespace}/${key.flowId}`);
  const after = checkCursor(request, /^[\da-f]{32}$/);
  return readPage(
    request,
    (limit) => checkpoints.list(key, limit, after),
    ({ id }) => id,
  );
}

/** Makes tasks start afresh. An execution that has read one of them already can't move it. Returns how many. */
export async function resetCheckpoints(app: App, actor: Actor, filter: CheckpointFilter): Promise<number> {
  const { namespace, flowId, id, taskId, name } = filter;
  authorize(actor, "trigger:write", namespace);
  const flow = `${namespace}/${flowId}`;
  return change(app, actor, async ({ flows, checkpoints }, record) => {
    if (!(await flows.latest({ namespace, flowId }))) notFound(`flow ${flow}`);
    const count = await checkpoints.reset(filter, app.now());
    if (count === 0 && (id ?? taskId ?? name) !== undefined) notFound(`such checkpoint in ${flow}`);
    record("checkpoint.reset", flow, { id, taskId, name, count });
    return count;
  });
}

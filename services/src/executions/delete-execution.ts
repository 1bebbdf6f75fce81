import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { conflict } from "../errors.ts";
import { loadListedExecution } from "./read-executions.ts";

/** Removes a finished execution with its task runs, logs, metrics and files. Its subflows stay. */
export async function deleteExecution(app: App, actor: Actor, id: string): Promise<void> {
  const execution = await loadListedExecution(app, actor, id, "execution:delete");
  const { namespace, flowId, state, finished } = execution;
  if (!finished) conflict(`execution ${id} is ${state}, and only one that has finished can be deleted`);
  await change(app, actor, async ({ history }, record) => {
    const { executions } = await history.remove([execution], app.now());
    if (executions === 0)
      conflict(`execution ${id} is still needed by its parent, a subflow, a trigger or a message. Try again later.`);
    record("execution.delete", id, { flow: `${namespace}/${flowId}` });
  });
}

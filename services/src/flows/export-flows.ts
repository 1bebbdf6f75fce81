import { type Actor, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";
import { badInput } from "../errors.ts";
import { everyPage } from "../pages.ts";
import type { FlowRevision } from "./flow-cache.ts";
import { getFlow, listFlows } from "./read-flows.ts";
import type { FlowSearch } from "./search-sources.ts";

/** The latest revisions of the flows named as `namespace/id`, or if none is named of all that match. */
export async function exportFlows(
  app: App,
  actor: Actor,
  names: readonly string[],
  search: FlowSearch,
): Promise<AsyncIterable<readonly FlowRevision[]> | Iterable<readonly FlowRevision[]>> {
  authorizeSomewhere(actor, "flow:read");
  if (names.length === 0) return everyPage((request) => listFlows(app, actor, search, request));
  const flows: FlowRevision[] = [];
  for (const name of new Set(names)) {
    const [namespace, flowId, more] = name.split("/");
    if (!namespace || !flowId || more !== undefined) badInput(`a flow is named as namespace/id, and not "${name}"`);
    flows.push(await getFlow(app, actor, { namespace, flowId }));
  }
  return [flows];
}

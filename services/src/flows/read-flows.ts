import type { FlowKey, LatestRevision, RevisionKey, RevisionSummary } from "@millrace/prisma";
import { type Actor, authorize, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { conflict, notFound } from "../errors.ts";
import {
  checkCursor,
  type CountedPage,
  DEFAULT_PAGE_SIZE,
  numberCursor,
  type Page,
  type PageRequest,
  readPage,
} from "../pages.ts";
import type { FlowRevision } from "./flow-cache.ts";
import { type FlowSearch, readsSources, searchSources } from "./search-sources.ts";

/** The latest revision, unless one is named. It checks no permission: its callers do. */
export async function findFlow(app: App, tenant: string, key: FlowKey, revision?: number): Promise<FlowRevision> {
  const { namespace, flowId } = key;
  const found =
    revision === undefined ? await app.database.of(tenant).flows.latest(key) : { namespace, flowId, revision };
  return app.flows.get(tenant, found ?? notFound(`flow ${namespace}/${flowId}`));
}

/** That of the latest revision, or of the execution's own if the flow has been deleted. */
export async function concurrencyLimitOf(app: App, tenant: string, execution: RevisionKey): Promise<number> {
  const latest = await app.database.of(tenant).flows.latest(execution);
  return (await app.flows.get(tenant, latest ?? execution)).flow.concurrency?.limit ?? Infinity;
}

/** As `findFlow`, to run it: with its namespaces' settings as they are now. */
export async function findRunnableFlow(
  app: App,
  tenant: string,
  key: FlowKey,
  revision?: number,
): Promise<FlowRevision> {
  const { currentSettings: settings, ...latest } = await findEnabled(app, tenant, key);
  return app.flows.get(tenant, { ...latest, revision: revision ?? latest.revision, settings });
}

/** A flow whose latest revision is disabled can't be run at any revision. */
export async function findEnabled(app: App, tenant: string, key: FlowKey): Promise<LatestRevision> {
  const name = `flow ${key.namespace}/${key.flowId}`;
  const latest = (await app.database.of(tenant).flows.latest(key)) ?? notFound(name);
  if ((await app.flows.get(tenant, latest)).flow.disabled) conflict(`${name} is disabled`);
  return latest;
}

export async function getFlow(app: App, actor: Actor, key: FlowKey, revision?: number): Promise<FlowRevision> {
  authorize(actor, "flow:read", key.namespace);
  return findFlow(app, actor.tenant, key, revision);
}

export async function listFlows(
  app: App,
  actor: Actor,
  { labels, disabled, ...search }: FlowSearch,
  request: PageRequest,
): Promise<CountedPage<FlowRevision>> {
  const filter = { ...search, within: reachOf(actor, "flow:read") };
  const { flows } = app.database.of(actor.tenant);
  const [namespace, flowId] = checkCursor(request, /^[\w.-]+\/[\w.-]+$/)?.split("/") ?? [];
  const after = namespace && flowId ? { namespace, flowId } : undefined;
  const bySource = readsSources({ labels, disabled }) && searchSources(app, actor.tenant, filter, { labels, disabled });
  const page = await readPage(
    request,
    (limit) => (bySource ? bySource(limit, after) : flows.list(filter, limit, after)),
    (key) => `${key.namespace}/${key.flowId}`,
  );
  const nodes = await Promise.all(page.nodes.map((key) => app.flows.get(actor.tenant, key)));
  return {
    ...page,
    nodes,
    totalCount: async () => (bySource ? (await bySource(Infinity)).length : flows.count(filter)),
  };
}

/** The newest revisions, as many as fit in a page. */
export async function listRevisions(app: App, actor: Actor, key: FlowKey): Promise<RevisionSummary[]> {
  authorize(actor, "flow:read", key.namespace);
  return app.database.of(actor.tenant).flows.revisions(key, DEFAULT_PAGE_SIZE);
}

/** All of them, newest first, also of a flow that has been deleted. */
export async function pageRevisions(
  app: App,
  actor: Actor,
  key: FlowKey,
  request: PageRequest,
): Promise<Page<RevisionSummary>> {
  authorize(actor, "flow:read", key.namespace);
  const { flows } = app.database.of(actor.tenant);
  const before = numberCursor(request) || undefined;
  return readPage(
    request,
    (limit) => flows.revisions(key, limit, before),
    ({ revision }) => String(revision),
  );
}

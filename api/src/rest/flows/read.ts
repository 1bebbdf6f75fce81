import {
  type Actor,
  type App,
  asRefusal,
  everyPage,
  type FlowKey,
  type FlowRevision,
  getFlow,
  listFlows,
  listRevisions,
  pageRevisions,
} from "@millrace/services";
import { json, jsonList, keeping } from "../answers.ts";
import type { Call } from "../call.ts";
import { filtersIn, type FilterTable, isIn, parametersOf, type Place, PLACE_FILTERS } from "../filters.ts";
import { readWindow, windowIn } from "../numbered-pages.ts";
import { flagIn, revisionIn } from "../parameters.ts";
import { memberRoute } from "../router.ts";
import { flowJson } from "./json.ts";

const TABLE: FilterTable<Place & { search?: string }> = {
  filters: { ...PLACE_FILTERS, "[q][EQUALS]": (search) => ({ search }) },
  older: { q: "[q][EQUALS]", namespace: "[namespace][PREFIX]" },
  hasLabels: true,
};

export const readRoutes = [
  memberRoute("GET", "flows/search", parametersOf(TABLE), async ({ app, query }, actor) => {
    const { labels, search, ...place } = filtersIn(query, TABLE, app.now());
    const window = windowIn(query, ["namespace:asc", "id:asc"]);
    const filter = { search, namespace: place.exactNamespace ?? place.underNamespace };
    // The service knows only these two filters. With no other, it can count without reading every flow.
    const isEnough = labels.size === 0 && place.exactNamespace === undefined && place.flowId === undefined;
    const found = keeping(
      everyPage((request) => listFlows(app, actor, filter, request)),
      (one) => isIn(place, one) && [...labels].every(([key, value]) => one.flow.labels.get(key) === value),
    );
    const { results, total } = await readWindow(found, window, { isEnough });
    return json({
      results: results.map((one) => flowJson(app, one)),
      total: isEnough ? await (await listFlows(app, actor, filter, { first: 0 })).totalCount() : total,
    });
  }),
  memberRoute("GET", "flows/{namespace}", [], ({ app, path: [namespace = ""] }, actor) => {
    const below = everyPage((request) => listFlows(app, actor, { namespace }, request));
    return jsonList(
      keeping(below, (one) => one.namespace === namespace),
      (one) => flowJson(app, one),
    );
  }),
  memberRoute("GET", "flows/{namespace}/{flowId}", ["source", "revision", "allowDeleted"], async (call, actor) => {
    const [{ app, query }, key] = [call, keyOf(call)];
    const [withSource, revision] = [flagIn(query, "source"), revisionIn(query)];
    const deleted = flagIn(query, "allowDeleted") && !(await latestOf(app, actor, key));
    // Asked for with no revision, a deleted flow is not found.
    if (!deleted && revision !== undefined) await getFlow(app, actor, key);
    const last = deleted ? (await listRevisions(app, actor, key))[0]?.revision : undefined;
    const saved = await getFlow(app, actor, key, revision ?? last);
    return json(flowJson(app, saved, { deleted, source: withSource ? saved.source : undefined }));
  }),
  memberRoute("GET", "flows/{namespace}/{flowId}/revisions", ["allowDelete"], async (call, actor) => {
    const [{ app, query }, key] = [call, keyOf(call)];
    const deleted = !(await latestOf(app, actor, key));
    if (!flagIn(query, "allowDelete") && deleted) return json([]);
    return jsonList(oldestFirst(app, actor, key), (one) => flowJson(app, one, { deleted, source: one.source }));
  }),
];

export function keyOf({ path: [namespace = "", flowId = ""] }: Call): FlowKey {
  return { namespace, flowId };
}

export async function latestOf(app: App, actor: Actor, key: FlowKey): Promise<FlowRevision | undefined> {
  try {
    return await getFlow(app, actor, key);
  } catch (error) {
    if (asRefusal(error)?.code === "NOT_FOUND") return undefined;
    throw error;
  }
}

async function* oldestFirst(app: App, actor: Actor, key: FlowKey): AsyncGenerator<FlowRevision[]> {
  const numbers: number[] = [];
  for await (const batch of everyPage((request) => pageRevisions(app, actor, key, request)))
    numbers.push(...batch.map(({ revision }) => revision));
  for (const revision of numbers.reverse()) yield [await getFlow(app, actor, key, revision)];
}

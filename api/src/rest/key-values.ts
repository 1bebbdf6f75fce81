import { isUtf8 } from "node:buffer";
import {
  Budget,
  type Data,
  type KeyValueType,
  type Limits,
  parseDuration,
  readIon,
  tryParseJson,
} from "@millrace/core";
import {
  type Actor,
  type App,
  deleteKeyValue,
  everyPage,
  getKeyValue,
  type KeyValue,
  listKeyValues,
  listNamespaces,
  may,
  setKeyValue,
} from "@millrace/services";
import { z } from "zod";
import { json, jsonList, keeping } from "./answers.ts";
import { type Call, jsonOf, textOf } from "./call.ts";
import { filtersIn, type FilterTable, parametersOf } from "./filters.ts";
import { readWindow, windowIn } from "./numbered-pages.ts";
import { memberRoute } from "./router.ts";

const KEYS = "namespaces/{namespace}/kv";

const TABLE: FilterTable<{ namespace?: string; search?: string }> = {
  filters: { "[namespace][EQUALS]": (namespace) => ({ namespace }), "[q][EQUALS]": (search) => ({ search }) },
  older: {},
};

const keyList = z.object({ keys: z.array(z.string()).min(1).max(1000) });

export const keyValueRoutes = [
  memberRoute("GET", "kv", parametersOf(TABLE), async ({ app, query }, actor) => {
    const { namespace, search = "" } = filtersIn(query, TABLE, app.now());
    const all = namespace === undefined ? everyKey(app, actor) : keysOf(app, actor, namespace);
    const found = keeping(all, ({ key }) => key.toLowerCase().includes(search.toLowerCase()));
    const order = namespace === undefined ? ["namespace:asc", "key:asc"] : ["key:asc"];
    const { results, total } = await readWindow(found, windowIn(query, order));
    return json({ results: results.map(entryJson), total });
  }),
  memberRoute("GET", KEYS, [], ({ app, path: [namespace = ""] }, actor) =>
    jsonList(keysOf(app, actor, namespace), entryJson),
  ),
  memberRoute("GET", `${KEYS}/inheritance`, [], ({ app, path: [namespace = ""] }, actor) => {
    const all = everyPage((request) => listKeyValues(app, actor, namespace, { ...request, inherited: true }));
    return jsonList(
      keeping(all, (one) => one.namespace !== namespace),
      entryJson,
    );
  }),
  memberRoute("DELETE", KEYS, [], async (call, actor) => {
    const keys = [];
    for (const key of (await jsonOf(call, keyList, '{"keys":["a","b"]}, with 1 to 1,000 keys')).keys)
      if (await deleteKeyValue(call.app, actor, call.path[0] ?? "", key)) keys.push(key);
    return json({ keys });
  }),
  memberRoute("GET", `${KEYS}/{key}`, [], async ({ app, path: [namespace = "", key = ""] }, actor) => {
    const { type, value } = await getKeyValue(app, actor, namespace, key);
    return json({ type, value });
  }),
  memberRoute("PUT", `${KEYS}/{key}`, [], async (call, actor) => {
    const [{ app }, [namespace = "", key = ""]] = [call, call.path];
    const [ttl, description] = [headerOf(call, "ttl"), headerOf(call, "description")];
    await setKeyValue(app, actor, {
      namespace,
      key,
      ttl,
      description,
      ...typed(await textOf(call), app.settings.limits),
    });
    return { status: 200 };
  }),
  memberRoute("DELETE", `${KEYS}/{key}`, [], async ({ app, path: [namespace = "", key = ""] }, actor) =>
    json(await deleteKeyValue(app, actor, namespace, key)),
  ),
];

function keysOf(app: App, actor: Actor, namespace: string): AsyncIterable<readonly KeyValue[]> {
  return everyPage((request) => listKeyValues(app, actor, namespace, request));
}

async function* everyKey(app: App, actor: Actor): AsyncGenerator<readonly KeyValue[]> {
  for (const { id } of await listNamespaces(app, actor)) if (may(actor, "kv:read", id)) yield* keysOf(app, actor, id);
}

function entryJson({ namespace, key, description, expiresAt }: KeyValue): object {
  return { namespace, key, description, expirationDate: expiresAt === undefined ? undefined : new Date(expiresAt) };
}

/** Node.js reads a header as Latin-1, which is what Python sends. curl sends UTF-8. */
function headerOf({ request }: Call, name: string): string | undefined {
  const text = request.headersDistinct[name]?.[0];
  if (!text) return undefined;
  const bytes = Buffer.from(text, "latin1");
  return isUtf8(bytes) ? bytes.toString() : text;
}

/** Kestra reads the body as Ion: JSON, with bare dates and instants. Text in the form of a duration is one. */
function typed(body: string, limits: Limits): { value: Data; type?: KeyValueType } {
  const bare = body.trim();
  if (/^\d{4}-\d\d-\d\d$/.test(bare)) return { value: bare, type: "DATE" };
  if (/^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(bare)) return { value: bare, type: "DATETIME" };
  const parsed = tryParseJson(bare);
  const value = parsed === undefined ? (ionContainer(bare, limits) ?? body) : parsed;
  const isDuration = typeof value === "string" && /^P[\dT]/.test(value) && parseDuration(value) !== undefined;
  return { value, type: isDuration ? "DURATION" : undefined };
}

function ionContainer(text: string, limits: Limits): Data | undefined {
  if (!/^[[{]/.test(text)) return undefined;
  try {
    const [value, other] = readIon(text, new Budget(limits));
    return other === undefined ? value : undefined;
  } catch {
    // Then it is kept as the text that it is.
    return undefined;
  }
}

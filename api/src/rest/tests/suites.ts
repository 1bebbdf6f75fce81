import { type Diagnostic, formatDiagnostic, readHeading } from "@millrace/core";
import {
  type Actor,
  type App,
  deleteTestSuite,
  everyPage,
  getTestSuite,
  listTestSuites,
  saveTestSuite,
  type StoredTestSuite,
  type TestSuiteKey,
  validateTestSuite,
} from "@millrace/services";
import { json, keeping } from "../answers.ts";
import { type Call, RestError, textOf } from "../call.ts";
import { readWindow, windowIn } from "../numbered-pages.ts";
import { flagIn } from "../parameters.ts";
import { memberRoute } from "../router.ts";
import { suiteJson } from "./json.ts";

interface SuiteQuery {
  readonly namespace?: string | null;
  readonly flowId?: string | null;
  readonly includeChildNamespaces: boolean;
}

const SEARCH = ["page", "size", "sort", "namespace", "flowId", "includeChildNamespaces"];

export const suiteRoutes = [
  memberRoute("GET", "tests/search", SEARCH, async ({ app, query }, actor) => {
    const includeChildNamespaces = !query.has("includeChildNamespaces") || flagIn(query, "includeChildNamespaces");
    const search = { namespace: query.get("namespace"), flowId: query.get("flowId"), includeChildNamespaces };
    const window = windowIn(query, ["namespace:asc", "id:asc"]);
    const { results, total } = await readWindow(suitesMatching(app, actor, search), window);
    return json({ results: results.map((suite) => suiteJson(app, suite)), total });
  }),
  memberRoute("GET", "tests/{namespace}/{id}", [], async (call, actor) =>
    json(suiteJson(call.app, await getTestSuite(call.app, actor, keyOf(call)))),
  ),
  memberRoute("POST", "tests", [], async (call, actor) =>
    json(suiteJson(call.app, await saveTestSuite(call.app, actor, await textOf(call), 0))),
  ),
  memberRoute("PUT", "tests/{namespace}/{id}", [], async (call, actor) => {
    const [{ app }, key, source] = [call, keyOf(call), await textOf(call)];
    await getTestSuite(app, actor, key);
    const { namespace = key.namespace, id = key.suiteId } = readHeading(source);
    if (namespace !== key.namespace || id !== key.suiteId)
      throw new RestError(422, `the source is of ${namespace}/${id}, and an update can't change an id or a namespace`);
    return json(suiteJson(app, await saveTestSuite(app, actor, source)));
  }),
  memberRoute("DELETE", "tests/{namespace}/{id}", [], async (call, actor) => {
    await deleteTestSuite(call.app, actor, keyOf(call));
    return json({});
  }),
  memberRoute("POST", "tests/validate", [], async (call, actor) => {
    const diagnostics = await validateTestSuite(call.app, actor, await textOf(call));
    const [errors, warnings] = (["ERROR", "WARNING"] satisfies Diagnostic["severity"][]).map((wanted) =>
      diagnostics.flatMap((one) => (one.severity === wanted ? formatDiagnostic(one) : [])),
    );
    return json({ index: 0, constraints: errors?.join("\n") || undefined, warnings });
  }),
];

export function keyOf({ path: [namespace = "", suiteId = ""] }: Call): TestSuiteKey {
  return { namespace, suiteId };
}

export function suitesMatching(app: App, actor: Actor, query: SuiteQuery): AsyncIterable<readonly StoredTestSuite[]> {
  const [namespace, flowId] = [query.namespace || undefined, query.flowId || undefined];
  const isExact = namespace !== undefined && !query.includeChildNamespaces;
  // Given both, the service would leave out the namespaces below.
  const search = namespace === undefined || isExact ? { namespace, flowId } : { namespace };
  return keeping(
    everyPage((page) => listTestSuites(app, actor, search, page)),
    (suite) => (flowId === undefined || suite.flowId === flowId) && (!isExact || suite.namespace === namespace),
  );
}

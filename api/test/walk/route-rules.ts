import { source } from "../../../services/test/instance.ts";
import { ADMIN, ANYONE, ANY_ROLE, EDITORS, LAUNCHERS, MANAGERS, VIEWERS } from "./callers.ts";
import { newFile, newKey, newSuite, suiteSource } from "./rules.ts";
import { MARK, type Scene } from "./scene.ts";

/** By path. The web app's pages hold no data, and get all of it through GraphQL. */
export const ROUTE_RULES: Record<string, readonly string[]> = {
  "/health": ANYONE,
  "/health/ready": ANYONE,
  "/metrics": [],
  "/audit/export": ADMIN,
  "/exports/executions": ANY_ROLE,
  "/exports/flows": ANY_ROLE,
  "/files/download": VIEWERS,
  "/logs/download": VIEWERS,
  "/files/uploads": [...LAUNCHERS, "approver"],
  "/files/namespace": EDITORS,
  // It takes only POST, which the rules above cover.
  "/graphql": [],
  // It takes only POST with Slack's signature. The tests in api/test/slack cover that.
  "/slack/callbacks/": [],
  // No cookie counts there. REST_RULES has the routes below it.
  "/api/v1/": [],
};

/** For the routes that a bare GET would tell nothing about. */
export const ROUTE_CALLS: Record<string, readonly [method: string, query: string]> = {
  "/files/download": ["GET", "?uri=nsfile://team/marked"],
  "/logs/download": ["GET", "?execution=EXECUTION"],
  "/files/uploads": ["PUT", "?namespace=team&name=empty"],
  "/files/namespace": ["PUT", "?namespace=team&path=empty"],
};

/** A path under /api/v1/main/, and a body if it needs one. */
type RestRequest = string | readonly [path: string, body: string | FormData];

export interface RestRule {
  readonly allowed: readonly string[];
  /** Called again once a request other than a GET has succeeded. */
  readonly given: (scene: Scene) => RestRequest | Promise<RestRequest>;
  /** Every member may ask, and those who are not allowed get an empty list. */
  readonly isList?: boolean;
}

const rest = (allowed: readonly string[], given: string | RestRule["given"], isList = false): RestRule => ({
  allowed,
  given: typeof given === "string" ? () => given : given,
  isList,
});
const about = (flow: Parameters<Scene["execution"]>[0], path: string, body?: string) => async (scene: Scene) => {
  const named = path.replaceAll("ID", await scene.execution(flow));
  return body === undefined ? named : ([named, body] as const);
};
const flowText = (id: string) => source("tasks: [{ id: t, type: core.debug.Return }]", id, "team");
const [KEYS, FILES] = ["namespaces/team/kv", "namespaces/team/files"];
const keyPath = async (scene: Scene) => `${KEYS}/${(await newKey(scene)).key}`;

const suitePath = async (scene: Scene) => `tests/team/${(await newSuite(scene)).suiteId}`;
const markedResult = async (scene: Scene) => {
  const marked = suiteSource(scene.name(), "failed").replace("value: 1", `value: ${MARK}`);
  const { suiteId } = await scene.as("saveTestSuite", marked);
  await scene.as("runTestSuite", { namespace: "team", suiteId });
  return ["tests/results/search/last", JSON.stringify({ testSuiteIds: [{ namespace: "team", id: suiteId }] })] as const;
};

const actions = (prefix: string) => ({
  [`DELETE executions/{executionId}/${prefix}kill`]: rest(LAUNCHERS, about("paused", `executions/ID/${prefix}kill`)),
  [`POST executions/{executionId}/${prefix}pause`]: rest(EDITORS, about("running", `executions/ID/${prefix}pause`)),
  [`POST executions/{executionId}/${prefix}resume`]: rest(
    [...EDITORS, "approver"],
    about("paused", `executions/ID/${prefix}resume`),
  ),
  [`POST executions/{executionId}/${prefix}restart`]: rest(
    LAUNCHERS,
    about("failed", `executions/ID/${prefix}restart`),
  ),
  [`POST executions/{executionId}/${prefix}replay`]: rest(LAUNCHERS, about("failed", `executions/ID/${prefix}replay`)),
  [`POST executions/{executionId}/${prefix}labels`]: rest(
    EDITORS,
    about("paused", `executions/ID/${prefix}labels`, '[{"key":"a","value":"b"}]'),
  ),
});

/** By a route's methods and pattern: whose token it serves. The first method is the one that is tried. */
export const REST_RULES: Record<string, RestRule> = {
  "GET flows/search": rest(VIEWERS, "flows/search", true),
  "GET flows/{namespace}": rest(VIEWERS, "flows/team", true),
  "GET flows/{namespace}/{flowId}": rest(VIEWERS, "flows/team/paused"),
  "GET flows/{namespace}/{flowId}/revisions": rest(VIEWERS, "flows/team/paused/revisions"),
  "POST flows": rest(EDITORS, ({ name }) => ["flows", flowText(name())]),
  "POST flows/validate": rest(ANY_ROLE, () => ["flows/validate", flowText("any")]),
  "PUT flows/{namespace}/{flowId}": rest(EDITORS, async (scene) => {
    const id = await scene.copyFlow("failed");
    return [`flows/team/${id}`, flowText(id)];
  }),
  "DELETE flows/{namespace}/{flowId}": rest(EDITORS, async (scene) => `flows/team/${await scene.copyFlow("failed")}`),

  // Holding the key is the authority.
  "GET|POST|PUT executions/webhook/{namespace}/{flowId}/{key}": rest(
    ANYONE,
    "executions/webhook/team/triggered/the-key",
  ),
  "POST executions/{namespace}/{flowId}": rest(LAUNCHERS, "executions/team/triggered"),
  "GET executions/search": rest(VIEWERS, "executions/search?flowId=triggered", true),
  "GET executions": rest(VIEWERS, "executions?namespace=team&flowId=triggered", true),
  "GET executions/{executionId}": rest(VIEWERS, about("paused", "executions/ID")),
  "GET executions/{executionId}/follow": rest(VIEWERS, about("failed", "executions/ID/follow")),
  "GET executions/{executionId}/file": rest(VIEWERS, about("failed", "executions/ID/file?path=nsfile://team/marked")),
  "GET executions/{executionId}/file/metas": rest(
    VIEWERS,
    about("failed", "executions/ID/file/metas?path=nsfile://team/marked"),
  ),
  "GET outputs/executions/{executionId}": rest(VIEWERS, about("failed", "outputs/executions/ID")),
  "GET outputs/tasks/{executionId}/{taskRunId}": rest(VIEWERS, about("failed", "outputs/tasks/ID/ID-1")),
  "DELETE executions/{executionId}": rest(MANAGERS, about("failed", "executions/ID")),
  ...actions(""),
  ...actions("actions/"),

  "GET tests/search": rest(
    VIEWERS,
    async (scene) => `tests/search?namespace=${(await newSuite(scene)).namespace}`,
    true,
  ),
  "GET tests/{namespace}/{id}": rest(VIEWERS, suitePath),
  "POST tests": rest(EDITORS, ({ name }) => ["tests", suiteSource(name(), "failed")]),
  "POST tests/validate": rest(ANY_ROLE, () => ["tests/validate", suiteSource("any", "failed")]),
  "PUT tests/{namespace}/{id}": rest(EDITORS, async (scene) => {
    const { suiteId } = await newSuite(scene);
    return [`tests/team/${suiteId}`, suiteSource(suiteId, "failed")];
  }),
  "DELETE tests/{namespace}/{id}": rest(EDITORS, suitePath),
  "POST tests/{namespace}/{id}/run": rest(EDITORS, async (scene) => `${await suitePath(scene)}/run`),
  "POST tests/run": rest(EDITORS, () => ["tests/run", '{"namespace":"team","flowId":"failed"}']),
  "POST tests/results/search/last": rest(VIEWERS, markedResult, true),

  "GET logs/search": rest(VIEWERS, "logs/search?flowId=paused&size=100", true),
  "GET logs/{executionId}": rest(VIEWERS, about("paused", "logs/ID")),
  "GET logs/{executionId}/download": rest(VIEWERS, about("paused", "logs/ID/download")),
  "GET logs/{executionId}/follow": rest(VIEWERS, about("failed", "logs/ID/follow")),

  "GET kv": rest(VIEWERS, "kv?filters[namespace][EQUALS]=team"),
  "GET namespaces/{namespace}/kv": rest(VIEWERS, KEYS),
  "GET namespaces/{namespace}/kv/inheritance": rest(VIEWERS, `${KEYS}/inheritance`),
  "DELETE namespaces/{namespace}/kv": rest(EDITORS, () => [KEYS, '{"keys":["any"]}']),
  "GET namespaces/{namespace}/kv/{key}": rest(VIEWERS, keyPath),
  "PUT namespaces/{namespace}/kv/{key}": rest(EDITORS, () => [`${KEYS}/any`, "1"]),
  "DELETE namespaces/{namespace}/kv/{key}": rest(EDITORS, keyPath),

  "GET namespaces/{namespace}/files": rest(VIEWERS, `${FILES}?path=marked`),
  "POST namespaces/{namespace}/files": rest(EDITORS, () => {
    const body = new FormData();
    body.set("fileContent", new Blob(["x"]));
    return [`${FILES}?path=sent`, body];
  }),
  "PUT namespaces/{namespace}/files": rest(
    EDITORS,
    async (scene) => `${FILES}?from=${(await newFile(scene)).path}&to=${scene.name()}`,
  ),
  "DELETE namespaces/{namespace}/files": rest(EDITORS, async (scene) => `${FILES}?path=${(await newFile(scene)).path}`),
  "GET namespaces/{namespace}/files/search": rest(VIEWERS, `${FILES}/search?q=marked`),
  "GET namespaces/{namespace}/files/stats": rest(VIEWERS, `${FILES}/stats?path=marked`),
  "GET namespaces/{namespace}/files/revisions": rest(VIEWERS, `${FILES}/revisions?path=marked`),
  "GET namespaces/{namespace}/files/directory": rest(VIEWERS, `${FILES}/directory`),
  "POST namespaces/{namespace}/files/directory": rest(EDITORS, ({ name }) => `${FILES}/directory?path=${name()}`),
};

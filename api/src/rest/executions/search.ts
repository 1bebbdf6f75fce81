import { type State, STATES } from "@millrace/core";
import { type Actor, type ExecutionSearch, listExecutions } from "@millrace/services";
import { json } from "../answers.ts";
import { type Call, RestError } from "../call.ts";
import { filtersIn, type FilterTable, OLDER_FILTERS, parametersOf, PLACE_FILTERS, TIME_FILTERS } from "../filters.ts";
import { windowIn } from "../numbered-pages.ts";
import { oneOf, textIn } from "../parameters.ts";
import { type Answer, memberRoute } from "../router.ts";
import { executionJson } from "./json.ts";

const TABLE: FilterTable<ExecutionSearch> = {
  filters: {
    ...PLACE_FILTERS,
    ...TIME_FILTERS,
    "[state][EQUALS]": (list) => ({ states: statesIn(list) }),
    "[state][IN]": (list) => ({ states: statesIn(list) }),
    "[state][NOT_EQUALS]": (list) => ({ states: statesBut(list) }),
    "[state][NOT_IN]": (list) => ({ states: statesBut(list) }),
    "[triggerId][EQUALS]": (triggerId) => ({ triggerId }),
    "[childFilter][EQUALS]": (kind) => ({ subflows: oneOf(["CHILD", "MAIN"], "a child filter", kind) === "CHILD" }),
  },
  older: { ...OLDER_FILTERS, state: "[state][IN]", childFilter: "[childFilter][EQUALS]" },
  hasLabels: true,
};

export const searchRoutes = [
  memberRoute("GET", "executions/search", parametersOf(TABLE), (call, actor) =>
    pageOf(call, actor, filtersIn(call.query, TABLE, call.app.now())),
  ),
  memberRoute("GET", "executions", ["namespace", "flowId", "page", "size"], (call, actor) =>
    pageOf(call, actor, { exactNamespace: textIn(call.query, "namespace"), flowId: textIn(call.query, "flowId") }),
  ),
];

async function pageOf({ app, query }: Call, actor: Actor, search: ExecutionSearch): Promise<Answer> {
  const window = windowIn(query, ["state.startDate:desc"]);
  const page = await listExecutions(app, actor, search, window);
  // The next page would start after those that were left out.
  if (page.hasNextPage && page.nodes.length < window.first)
    throw new RestError(422, `these executions are too large for one page. Use a "size" of ${page.nodes.length}`);
  const results = await Promise.all(page.nodes.map((execution) => executionJson(app, execution)));
  return json({ results, total: await page.totalCount() });
}

function statesIn(list: string): State[] {
  return list.split(",").map((written) => oneOf(STATES, "a state", written));
}

function statesBut(list: string): State[] {
  const excluded = statesIn(list);
  if (STATES.every((state) => excluded.includes(state))) throw new RestError(400, "the filter leaves no state");
  return STATES.filter((state) => !excluded.includes(state));
}

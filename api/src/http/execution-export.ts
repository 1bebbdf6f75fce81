import { printJson, type State, STATES } from "@millrace/core";
import { type App, badInput, type ExecutionSearch, exportExecutions, type ShownExecution } from "@millrace/services";
import type { BrowserSettings } from "./caller.ts";
import { CSV_TYPE, csvHeader, csvLine } from "./csv.ts";
import { exportRoute } from "./export-route.ts";
import { labelParameters } from "./linked-route.ts";
import type { Route } from "./server.ts";

const iso = (time: number | undefined): string => (time === undefined ? "" : new Date(time).toISOString());

const COLUMNS: Record<string, (execution: ShownExecution) => string | number | undefined> = {
  id: ({ id }) => id,
  namespace: ({ namespace }) => namespace,
  flowId: ({ flowId }) => flowId,
  revision: ({ revision }) => revision,
  state: ({ state }) => state,
  createdAt: ({ createdAt }) => iso(createdAt),
  endedAt: ({ endedAt }) => iso(endedAt),
  seconds: ({ createdAt, endedAt }) => endedAt && (endedAt - createdAt) / 1000,
  startedBy: ({ startedBy }) => startedBy,
  triggerId: ({ firedBy }) => firedBy?.triggerId,
  parentId: ({ parent }) => parent?.executionId,
  labels: ({ labels }) => printJson(labels),
  error: ({ error }) => error,
};

/** Executions as CSV, newest first. It takes the same query as the page that lists them. */
export function executionExportRoute(app: App, browser: BrowserSettings): Route {
  return exportRoute(app, browser, "/exports/executions", (actor, query) => {
    const pages = exportExecutions(app, actor, searchOf(query));
    const lineOf = (execution: ShownExecution): string =>
      `${csvLine(Object.values(COLUMNS).map((cell) => String(cell(execution) ?? "")))}\n`;
    async function* body(): AsyncGenerator<string> {
      yield csvHeader(Object.keys(COLUMNS));
      for await (const page of pages) yield page.map(lineOf).join("");
    }
    return { name: "executions.csv", type: CSV_TYPE, body: body() };
  });
}

function searchOf(query: URLSearchParams): ExecutionSearch {
  const { namespace, flow, from, to, trigger, startedBy, subflows, id } = Object.fromEntries(query);
  return {
    namespace,
    flowId: flow,
    from,
    to,
    triggerId: trigger,
    startedBy,
    subflows: subflows === undefined ? undefined : subflows === "only",
    ids: id === undefined ? undefined : query.getAll("id"),
    states: query.getAll("state").map(stateOf),
    labels: labelParameters(query),
  };
}

function stateOf(text: string): State {
  const state = STATES.find((known) => known === text);
  if (!state) badInput(`"state" must be one of ${STATES.join(", ")}`);
  return state;
}

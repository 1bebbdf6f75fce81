import { LOG_LEVELS, type LogLevel, taskRunId } from "@millrace/core";
import {
  everyPage,
  exportLog,
  type FlowKey,
  followLogs,
  getExecution,
  type LogFilter,
  searchLogs,
  type StoredLogLine,
} from "@millrace/services";
import { textLine } from "../http/log-download.ts";
import { chunked, events, json, jsonList, keeping } from "./answers.ts";
import { RestError } from "./call.ts";
import {
  filtersIn,
  type FilterTable,
  isIn,
  justAfter,
  OLDER_FILTERS,
  parametersOf,
  type Place,
  PLACE_FILTERS,
  TIME_FILTERS,
} from "./filters.ts";
import { readWindow, windowIn } from "./numbered-pages.ts";
import { oneOf } from "./parameters.ts";
import { memberRoute } from "./router.ts";

const PARAMETERS = ["minLevel", "taskId", "taskRunId", "attempt"];

/** How many of the service's pages one search may read. Each has a budget of its own. */
const MAX_READS = 10;

const TABLE: FilterTable<Place & Pick<LogFilter, "search" | "level" | "taskId"> & { from?: string; to?: string }> = {
  filters: {
    ...PLACE_FILTERS,
    ...TIME_FILTERS,
    "[endDate][LESS_THAN]": (to) => ({ to }),
    "[endDate][LESS_THAN_OR_EQUAL_TO]": (instant) => ({ to: justAfter(instant) }),
    "[q][EQUALS]": (search) => ({ search }),
    "[taskId][EQUALS]": (taskId) => ({ taskId }),
    "[level][GREATER_THAN_OR_EQUAL_TO]": (level) => ({ level: levelOf(level) }),
    "[minLevel][EQUALS]": (level) => ({ level: levelOf(level) }),
  },
  older: {
    ...OLDER_FILTERS,
    endDate: "[endDate][LESS_THAN_OR_EQUAL_TO]",
    q: "[q][EQUALS]",
    minLevel: "[minLevel][EQUALS]",
  },
};

export const logRoutes = [
  memberRoute("GET", "logs/search", parametersOf(TABLE), async ({ app, query }, actor) => {
    const found = filtersIn(query, TABLE, app.now());
    const { exactNamespace, underNamespace, flowId, search, level, taskId, from, to } = found;
    // Beside a flow's id, the service would take a prefix for the very namespace.
    const namespace = exactNamespace ?? (flowId === undefined ? underNamespace : undefined);
    let reads = 0;
    const hits = everyPage((request) => {
      if (++reads > MAX_READS)
        throw new RestError(422, "this page is too far back. Narrow the search by namespace, flow or dates.");
      return searchLogs(app, actor, { namespace, flowId, search, level, taskId, from, to }, request);
    });
    const wanted = keeping(hits, (hit) => isIn(found, hit));
    const { results, total } = await readWindow(wanted, windowIn(query, ["timestamp:desc"]), { isEnough: true });
    return json({ results: results.map((hit) => lineJson(hit, hit.line)), total, type: "OFFSET" });
  }),
  memberRoute("GET", "logs/{executionId}", PARAMETERS, async ({ app, query, path: [id = ""] }, actor) => {
    const execution = await getExecution(app, actor, id);
    return jsonList(await exportLog(app, actor, id, filterIn(query)), (line) => lineJson(execution, line));
  }),
  memberRoute("GET", "logs/{executionId}/download", PARAMETERS, async ({ app, query, path: [id = ""] }, actor) => {
    const batches = await exportLog(app, actor, id, filterIn(query));
    async function* text(): AsyncGenerator<string> {
      for await (const lines of batches) yield lines.map((line) => `${textLine(line)}\n`).join("");
    }
    const disposition = `attachment; filename="${id}.log"`;
    return chunked({ "content-type": "text/plain; charset=utf-8", "content-disposition": disposition }, text());
  }),
  memberRoute("GET", "logs/{executionId}/follow", ["minLevel"], (call) => {
    const [{ app }, [id = ""], filter] = [call, call.path, filterIn(call.query)];
    return events(call, id, async function* (actor, signal) {
      const execution = await getExecution(app, actor, id);
      for await (const { nodes } of followLogs(app, actor, id, undefined, signal, filter))
        yield nodes.map((line) => ({ id: "progress" as const, data: lineJson(execution, line) }));
    });
  }),
];

function levelOf(written: string): LogLevel {
  return oneOf(LOG_LEVELS, "a level", written);
}

// Kestra numbers attempts from 0, and Millrace from 1.

function filterIn(query: URLSearchParams): LogFilter {
  const [level, taskId, taskRunId, attempt] = PARAMETERS.map((name) => query.get(name) || undefined);
  if (attempt && !/^\d{1,9}$/.test(attempt)) throw new RestError(422, '"attempt" must be a whole number from 0');
  return {
    ...{ taskId, taskRunId },
    level: level === undefined ? undefined : levelOf(level),
    attempt: attempt === undefined ? undefined : Number(attempt) + 1,
  };
}

function lineJson({ namespace, flowId }: FlowKey, line: StoredLogLine): object {
  const { executionId, taskId, taskRun, attempt, at, level, message } = line;
  return {
    ...{ namespace, flowId, executionId, taskId, level, message },
    taskRunId: taskRun === undefined ? undefined : taskRunId(executionId, taskRun),
    attemptNumber: attempt === undefined ? undefined : attempt - 1,
    timestamp: new Date(at),
  };
}

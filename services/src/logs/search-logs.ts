import type { LineFilter, LoggedExecution, LogSpan, StoredLogLine } from "@millrace/prisma";
import { type Actor, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { idsBelow } from "../ids.ts";
import { instant } from "../instant.ts";
import { checkCursor, type Page, type PageRequest, pageSize } from "../pages.ts";
import { checkSearch } from "./search-text.ts";

// Every step writes log lines, so no index on their text slows it down. A search walks the executions, newest first,
// and stops at a budget. Lines are masked before they are stored, so there is no secret for it to match.

/** One page takes at most so many rounds, and begins none after so many milliseconds. */
export const BUDGET = { rounds: 20, time: 2000, executionsPerRound: 250, linesPerRound: 25_000 };

/** Tasks that run side by side store their lines in batches, so a log's last line may be a little older than another. */
const DISORDER = 10 * 60_000;

export interface LogSearch extends Pick<LineFilter, "search" | "level" | "taskId"> {
  readonly namespace?: string;
  readonly flowId?: string;
  /** Only the logs of tests. By default they are left out. */
  readonly tests?: boolean;
  /** Instants in ISO 8601. `to` is left out of the range. */
  readonly from?: string;
  readonly to?: string;
}

export interface LogHit extends Pick<LoggedExecution, "namespace" | "flowId"> {
  readonly line: StoredLogLine;
}

export interface LogHits extends Page<LogHit> {
  /** When the oldest execution that was reached was created. */
  readonly searchedBackTo?: Date;
}

/** What is left to search: this execution's lines before this one, and all older executions. */
interface Place {
  readonly id: string;
  readonly line: number;
}

export async function searchLogs(
  app: App,
  actor: Actor,
  { namespace, flowId, tests, ...search }: LogSearch,
  request: PageRequest,
  budget = BUDGET,
): Promise<LogHits> {
  checkSearch(search.search);
  const filter = { ...search, from: instant("from", search.from), to: instant("to", search.to) };
  const activeSince = filter.from === undefined ? undefined : filter.from - DISORDER;
  const scope = { namespace, flowId, tests, activeSince, within: reachOf(actor, "execution:read") };
  const { logs } = app.database.of(actor.tenant);
  const [size, deadline] = [pageSize(request), app.now() + budget.time];
  const nodes: LogHit[] = [];
  let place = placeOf(request);
  let searchedBackTo: Date | undefined;

  for (let round = 0; round < budget.rounds && nodes.length < size && (round === 0 || app.now() < deadline); round++) {
    const executions = await logs.executions(scope, idsLeft(place, filter.to), budget.executionsPerRound);
    const spans = spansOf(executions, place, budget.linesPerRound);
    const end = spans.at(-1);
    if (!end) return { nodes, hasNextPage: false, endCursor: cursorOf(place), searchedBackTo };

    const wanted = size - nodes.length;
    const { items, cut } = await logs.read(spans, filter, "newest", wanted + 1);
    const lines = items.slice(0, wanted);
    for (const { id, namespace, flowId } of executions)
      for (const line of lines) if (line.executionId === id) nodes.push({ namespace, flowId, line });

    const stop = cut || items.length > wanted ? lines.at(-1) : undefined;
    const reached = stop ? { id: stop.executionId, line: stop.number } : { id: end.executionId, line: end.first };
    place = reached;
    searchedBackTo = executions.find(({ id }) => id === reached.id)?.createdAt;
    if (stop) break;
    if (executions.length < budget.executionsPerRound && spans.length === executions.length && end.first === 1)
      return { nodes, hasNextPage: false, endCursor: cursorOf(place), searchedBackTo };
  }
  return { nodes, hasNextPage: true, endCursor: cursorOf(place), searchedBackTo };
}

/** Text that sorts after the id of every execution that is left to search. */
function idsLeft(place: Place | undefined, to: number | undefined): string {
  if (!place) return idsBelow(to ?? Infinity);
  return place.line > 1 ? `${place.id}0` : place.id;
}

/** The next so many lines, from the end of each log towards its start. */
function spansOf(executions: readonly LoggedExecution[], place: Place | undefined, lines: number): LogSpan[] {
  const spans: LogSpan[] = [];
  let left = lines;
  for (const { id, lineCount } of executions) {
    if (left === 0) break;
    const last = id === place?.id ? Math.min(place.line - 1, lineCount) : lineCount;
    const length = Math.min(last, left);
    spans.push({ executionId: id, first: last - length + 1, last });
    left -= length;
  }
  return spans;
}

function placeOf(request: PageRequest): Place | undefined {
  const [id, line] = checkCursor(request, /^[0-9A-Za-z]{22}:[1-9]\d{0,8}$/)?.split(":") ?? [];
  return id === undefined ? undefined : { id, line: Number(line) };
}

function cursorOf(place: Place | undefined): string | undefined {
  return place && `${place.id}:${place.line}`;
}

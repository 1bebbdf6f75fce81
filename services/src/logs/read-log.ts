import { setTimeout as sleep } from "node:timers/promises";
import type { LineFilter, LogOrder, LogSpan, Slice, StoredLogLine, TenantData } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { badInput } from "../errors.ts";
import { PACE } from "../executions/follow-execution.ts";
import { getExecution, taskRunNumber } from "../executions/read-executions.ts";
import type { ShownExecution } from "../executions/shown.ts";
import { topics } from "../live/live-events.ts";
import { Watch } from "../live/watch.ts";
import { MAX_PAGE_SIZE, numberCursor, type Page, type PageRequest, readPage } from "../pages.ts";
import { checkSearch } from "./search-text.ts";

/** The most lines that one statement looks through. */
const LONGEST_STRETCH = 100_000;

export interface LogFilter extends Pick<LineFilter, "level" | "taskId" | "attempt" | "search"> {
  readonly taskRunId?: string;
}

export interface LogRequest extends PageRequest {
  readonly filter?: LogFilter;
  readonly newestFirst?: boolean;
}

export interface LogPage extends Page<StoredLogLine> {
  /** How many lines had been written when the page was read, whether they match or not. */
  readonly lineCount: number;
  /** The tasks that have run. Reads only when called. */
  readonly taskIds: () => Promise<string[]>;
}

export async function listLogs(
  app: App,
  actor: Actor,
  execution: ShownExecution,
  request: LogRequest,
): Promise<LogPage> {
  authorize(actor, "execution:read", execution.namespace);
  const { logs } = app.database.of(actor.tenant);
  const [filter, cursor] = [lineFilter(execution, request.filter ?? {}), numberCursor(request)];
  const lineCount = await logs.count(execution.id);
  const whole = { executionId: execution.id, first: 1, last: lineCount };
  const span = request.newestFirst
    ? { ...whole, last: request.after ? Math.min(cursor - 1, lineCount) : lineCount }
    : { ...whole, first: cursor + 1 };
  const page = await readPage(
    request,
    (limit) => scan(logs, span, filter, request.newestFirst ? "newest" : "oldest", limit),
    ({ number }) => String(number),
  );
  return { ...page, lineCount, taskIds: () => logs.taskIds(execution.id) };
}

/** Every matching line after the cursor, in order and in batches, until the last or until the signal aborts. */
export async function* followLogs(
  app: App,
  actor: Actor,
  id: string,
  cursor: string | undefined,
  signal: AbortSignal,
  filter?: LogFilter,
): AsyncGenerator<LogPage> {
  const watch = new Watch(app.live, [topics.logged(id)], signal);
  try {
    for (let after = cursor; !signal.aborted;) {
      // The execution is read first: if it had finished by then, no line can come after the ones read next.
      const execution = await getExecution(app, actor, id);
      const page = await listLogs(app, actor, execution, { first: MAX_PAGE_SIZE, after, filter });
      if (page.nodes.length > 0) yield page;
      after = page.endCursor;
      if (page.hasNextPage) continue;
      if (execution.finished) return;
      // Lines that did not match are not looked through again.
      after = String(Math.max(Number(after ?? 0), page.lineCount));
      await sleep(PACE);
      await watch.next(app.settings.pollTime);
    }
  } finally {
    watch.close();
  }
}

/** The matching lines that have been written by now, in batches. Any refusal comes before the first. */
export async function exportLog(
  app: App,
  actor: Actor,
  id: string,
  filter: LogFilter,
): Promise<AsyncIterable<readonly StoredLogLine[]>> {
  const wanted = lineFilter(await getExecution(app, actor, id), filter);
  const { logs } = app.database.of(actor.tenant);
  const last = await logs.count(id);
  return (async function* (): AsyncGenerator<readonly StoredLogLine[]> {
    for (let first = 1; ;) {
      const { items } = await scan(logs, { executionId: id, first, last }, wanted, "oldest", MAX_PAGE_SIZE);
      const end = items.at(-1);
      if (!end) return;
      yield items;
      first = end.number + 1;
    }
  })();
}

function lineFilter(execution: ShownExecution, { taskRunId, ...filter }: LogFilter): LineFilter {
  checkSearch(filter.search);
  if (filter.attempt !== undefined && filter.attempt < 1) badInput("attempts are numbered from 1");
  return { ...filter, taskRun: taskRunId ? taskRunNumber(execution, taskRunId) : undefined };
}

/** Lines are numbered without gaps, so an unfiltered page is the first stretch. A filter takes longer and longer ones. */
async function scan(
  logs: TenantData["logs"],
  span: LogSpan,
  filter: LineFilter,
  order: LogOrder,
  limit: number,
): Promise<Slice<StoredLogLine>> {
  const items: StoredLogLine[] = [];
  let { first, last } = span;
  for (let length = limit; first <= last && items.length < limit; length = Math.min(length * 8, LONGEST_STRETCH)) {
    const stretch =
      order === "newest"
        ? { ...span, first: Math.max(first, last - length + 1), last }
        : { ...span, first, last: Math.min(last, first + length - 1) };
    const found = await logs.read([stretch], filter, order, limit - items.length);
    items.push(...found.items);
    if (found.cut) return { items, cut: true };
    if (order === "newest") last -= length;
    else first += length;
  }
  return { items, cut: false };
}

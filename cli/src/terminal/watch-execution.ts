import { setTimeout as sleep } from "node:timers/promises";
import {
  type Actor,
  type App,
  type ShownTaskRun,
  getExecution,
  listLogs,
  listTaskRuns,
  MAX_PAGE_SIZE,
  type Page,
  type ShownExecution,
  topics,
  Watch,
} from "@millrace/services";
import { Narrator } from "./narrator.ts";
import type { Progress } from "./progress.ts";

const PACE = 25;

export interface Watched {
  readonly execution: ShownExecution;
  readonly taskRuns: readonly ShownTaskRun[];
}

/** Shows an execution as it goes, and returns it once it has finished. */
export async function watchExecution(
  app: App,
  actor: Actor,
  id: string,
  progress: Progress,
  onChange: (run: ShownTaskRun) => Promise<void>,
): Promise<Watched> {
  const watch = new Watch(app.live, [topics.changed(id), topics.logged(id)], new AbortController().signal);
  const narrator = new Narrator(progress);
  for (;;) {
    const execution = await getExecution(app, actor, id);
    const current = await readAll(narrator.endedUpTo, (after) =>
      listTaskRuns(app, actor, execution, { first: MAX_PAGE_SIZE, after }),
    );
    const lines = await readAll(narrator.lastLine, (after) =>
      listLogs(app, actor, execution, { first: MAX_PAGE_SIZE, after }),
    );
    for (const run of narrator.tell(current, lines, execution.taskRunCount)) await onChange(run);
    if (execution.finished) {
      watch.close();
      return {
        execution,
        taskRuns: await readAll(0, (after) => listTaskRuns(app, actor, execution, { first: MAX_PAGE_SIZE, after })),
      };
    }
    await sleep(PACE);
    await watch.next(app.settings.pollTime);
  }
}

async function readAll<Item>(after: number, read: (after: string) => Promise<Page<Item>>): Promise<Item[]> {
  let page = await read(String(after));
  const items = [...page.nodes];
  while (page.hasNextPage && page.endCursor !== undefined) items.push(...(page = await read(page.endCursor)).nodes);
  return items;
}

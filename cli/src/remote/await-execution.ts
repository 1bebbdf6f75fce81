import { Narrator } from "../terminal/narrator.ts";
import { type Output, warn } from "../terminal/output.ts";
import type { Progress } from "../terminal/progress.ts";
import type { Client } from "./client.ts";
import {
  findSuccessor,
  numberOf,
  readExecution,
  readLines,
  readNarratedRuns,
  type RemoteExecution,
} from "./executions.ts";
import { HINTS, keepLooking } from "./keep-looking.ts";

/** A retry's execution starts as soon as the last has finished, unless it is refused, as when the flow is disabled. */
const SUCCESSOR_TIME = 120_000;

/** Waits for the end, through pauses and the new executions that retries start. With `progress`, it shows the way there. */
export async function awaitExecution(
  client: Client,
  id: string,
  stderr: Output,
  progress?: Progress,
): Promise<RemoteExecution> {
  const narrator = progress && new Narrator(progress);
  let state: string | undefined;
  const hints = narrator ? [HINTS.changed, HINTS.logged] : [HINTS.changed];
  const ended = await keepLooking(client, { id, hints, stderr }, async () => {
    const execution = await readExecution(client, id);
    if (narrator) await narrate(client, execution, narrator);
    if (execution.state !== state && execution.state === "PAUSED")
      warn(`it is paused. To go on: millrace resume ${id}`, stderr);
    if (execution.state !== state && execution.state === "QUEUED")
      warn("it is queued, behind the flow's concurrency limit", stderr);
    ({ state } = execution);
    return execution.finished ? execution : undefined;
  });
  if (ended.state !== "RETRIED") return ended;
  warn("it failed, and a new execution will try again", stderr);
  const giveUpAt = performance.now() + SUCCESSOR_TIME;
  const next = await keepLooking(client, { id, hints: [HINTS.changed], stderr }, async () => {
    return (await findSuccessor(client, ended)) ?? (performance.now() > giveUpAt ? null : undefined);
  });
  return next === null ? ended : awaitExecution(client, next, stderr, progress);
}

async function narrate(client: Client, { id, finished }: RemoteExecution, narrator: Narrator): Promise<void> {
  const runs = await readNarratedRuns(client, id, narrator.endedUpTo);
  const lines = [];
  for await (const page of readLines(client, id, narrator.lastLine)) {
    for (const { taskId, taskRunId, at, ...line } of page.lines)
      lines.push({ ...line, at: Date.parse(at), taskId: taskId ?? undefined, taskRun: numberOf(taskRunId) });
  }
  narrator.tell(runs, lines, finished ? Infinity : (runs.at(-1)?.number ?? narrator.endedUpTo));
}

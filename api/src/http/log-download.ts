import { LOG_LEVELS, taskRunId } from "@millrace/core";
import { type Actor, type App, badInput, exportLog, type LogFilter, type StoredLogLine } from "@millrace/services";
import type { BrowserSettings } from "./caller.ts";
import { type Export, exportRoute } from "./export-route.ts";
import { required, wholeNumberIn } from "./linked-route.ts";
import type { Route } from "./server.ts";

const FORMATS = new Map([
  ["text", { type: "text/plain; charset=utf-8", extension: "log", print: textLine }],
  ["jsonl", { type: "application/x-ndjson", extension: "jsonl", print: jsonLine }],
]);

/** An execution's log as a file. It takes `execution`, `format` and the fields of `LogFilter`. */
export function logDownloadRoute(app: App, browser: BrowserSettings): Route {
  async function open(actor: Actor, query: URLSearchParams): Promise<Export> {
    const id = required(query, "execution");
    const format = FORMATS.get(query.get("format") ?? "text");
    if (!format) badInput('"format" must be text or jsonl');
    const batches = await exportLog(app, actor, id, filterIn(query));
    const { type, extension, print } = format;
    async function* body(): AsyncGenerator<string> {
      for await (const lines of batches) yield lines.map((line) => `${print(line)}\n`).join("");
    }
    return { name: `${id}.${extension}`, type, body: body() };
  }
  return exportRoute(app, browser, "/logs/download", open, ["search"]);
}

function filterIn(query: URLSearchParams): LogFilter {
  const text = (name: string): string | undefined => query.get(name) || undefined;
  const level = LOG_LEVELS.find((known) => known === text("level"));
  if (text("level") && !level) badInput(`"level" must be one of ${LOG_LEVELS.join(", ")}`);
  const attempt = wholeNumberIn(query, "attempt");
  return { level, attempt, taskId: text("taskId"), taskRunId: text("taskRunId"), search: text("search") };
}

/** A message's further lines are indented, so that none can pass for a line of its own. */
export function textLine({ at, level, taskId, attempt = 1, message }: StoredLogLine): string {
  const task = taskId === undefined ? "" : `[${taskId}${attempt > 1 ? ` #${attempt}` : ""}] `;
  return `${new Date(at).toISOString()} ${level.padEnd(5)} ${task}${message.replace(/\r\n?|\n/g, "\n    ")}`;
}

function jsonLine({ executionId, number, at, level, taskId, taskRun, attempt, message }: StoredLogLine): string {
  return JSON.stringify({
    number,
    at: new Date(at),
    level,
    taskId: taskId ?? null,
    taskRunId: taskRun === undefined ? null : taskRunId(executionId, taskRun),
    attempt: attempt ?? null,
    message,
  });
}

import type { RemoteOptions } from "../groups/registry.ts";
import { connect } from "../remote/connect.ts";
import { readExecution, readLines, type RemoteLine } from "../remote/executions.ts";
import { HINTS, keepLooking } from "../remote/keep-looking.ts";
import type { Terminal } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";

export interface LogsOptions extends RemoteOptions {
  readonly follow?: boolean;
  readonly level?: string;
  readonly task?: string;
}

export async function logs(id: string, options: LogsOptions, terminal: Terminal): Promise<void> {
  const { stdout, stderr } = terminal;
  const client = await connect(options, terminal);
  const filter = { level: options.level, taskId: options.task };
  let cursor = 0;
  async function printNew(): Promise<true | undefined> {
    // Read first: if it had finished by then, no line can come after those read next.
    const { finished } = await readExecution(client, id);
    for await (const { lines, upTo } of readLines(client, id, cursor, filter)) {
      for (const line of lines) printResult(stdout, options, line, describe(line));
      cursor = upTo;
      // Its reader has gone, as `head` does.
      if (!stdout.stream.writable) return true;
    }
    return finished || undefined;
  }
  // A server that has never answered is not waited for.
  if ((await printNew()) || !options.follow) return;
  await keepLooking(client, { id, hints: [HINTS.logged], stderr }, printNew);
}

/** Each line of a message has the prefix, so that none can pass for another task's. */
function describe({ at, level, taskId, message }: RemoteLine): string[] {
  return message.split(/\r?\n/).map((line) => `${at} ${level.padEnd(5)} ${taskId ? `${taskId} ` : ""}│ ${line}`);
}

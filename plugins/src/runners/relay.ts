import { setTimeout as sleep } from "node:timers/promises";
import { type JobChannel, TaskFailure } from "@millrace/core";

// A container's channel is two named pipes as well. A command beside the job joins them to its own input and output.

/** The empty line tells the relay's bytes from an engine's complaint that it could not be started. */
const RELAY = 'command -v cat >/dev/null || exit; echo; exec 3<&0; cat <&3 2>/dev/null >"$0" & exec cat "$1"';
/** How long the last bytes may trail the job. */
const LINGER_MS = 500;

/** Runs `argv` beside the job, with `input` as its input, and yields its output. */
export type Exec = (argv: string[], input: AsyncIterable<Uint8Array>, signal: AbortSignal) => AsyncIterable<Buffer>;

/** Carries the channel, if the job has one, for as long as `work` takes. */
export async function relaying<T>(channel: JobChannel | undefined, exec: Exec, work: () => Promise<T>): Promise<T> {
  if (!channel) return work();
  const stop = new AbortController();
  const argv = ["sh", "-c", RELAY, channel.pipes.input, channel.pipes.output];
  const carried = channel.carry(afterGreeting(exec(argv, channel.input, stop.signal)));
  try {
    const result = await work();
    await Promise.race([carried, sleep(LINGER_MS, undefined, { ref: false })]);
    return result;
  } finally {
    stop.abort();
  }
}

async function* afterGreeting(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let hasGreeted = false;
  for await (const chunk of chunks) {
    if (hasGreeted) yield chunk;
    else if (chunk[0] !== 0x0a) break;
    else if (chunk.length > 1) yield chunk.subarray(1);
    hasGreeted = true;
  }
  if (!hasGreeted) throw new TaskFailure("no channel could be opened to the container, which needs sh and cat for it");
}

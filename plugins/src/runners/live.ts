import { execFile } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { PassThrough, type Readable, type Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { type Job, type JobChannel, type JobResult, TaskFailure } from "@millrace/core";
import { OWN_PREFIX } from "../files/staging.ts";
import type { ChosenRunner } from "./choose.ts";

/** How long a process has to end by itself once its channel is closed. A cluster takes seconds to say that it has. */
const GRACE_MS = 10_000;

/** A job that runs for as long as it is needed, with a channel of bytes each way that is apart from its log. */
export interface LiveProcess {
  /** What it writes, read at the reader's pace. It ends with the job or the channel, and never throws. */
  readonly output: AsyncIterable<Buffer>;
  /** Resolves when there is room for more, or the process has gone. It never rejects. */
  write(bytes: Uint8Array | string): Promise<void>;
  /** Ends its input, after which it may not be heard, and waits a while for it to end. Throws unless it does. */
  finish(): Promise<JobResult>;
  /** Ends it at once, and resolves when it has gone. It never rejects. */
  stop(): Promise<void>;
}

interface Ends {
  readonly input: Writable;
  readonly output: Readable;
  readonly channel?: JobChannel;
  hangUp(): void;
  /** Nothing more can be written to `output`. */
  release(): void;
}

/** Where a process finds its channel. A job with none can be given plain files under the same names. */
export function channelVariables({ input, output }: JobChannel["pipes"]): Record<string, string> {
  return { MILLRACE_CHANNEL_IN: input, MILLRACE_CHANNEL_OUT: output };
}

export function channelPaths(workingDir: string): JobChannel["pipes"] {
  return { input: join(workingDir, `${OWN_PREFIX}channel-in`), output: join(workingDir, `${OWN_PREFIX}channel-out`) };
}

/**
 * Starts a job in a folder that no other has used. It must open each of its two pipes once, and stay until its input
 * ends: what a container writes just before it ends may be lost.
 */
export async function startLive(runner: ChosenRunner, job: Omit<Job, "outputFiles">): Promise<LiveProcess> {
  if (!runner.hasChannel) throw new TaskFailure(`the runner ${runner.type} has no live channel to its jobs`);
  const pipes = channelPaths(job.workingDir);
  let trouble: unknown;
  const ends = runner.kind === "process" ? await openPipes(pipes) : relayed(pipes, (error) => (trouble = error));
  const { input, output, channel } = ends;
  for (const stream of [input, output]) stream.on("error", () => undefined);

  const stopper = new AbortController();
  const signal = AbortSignal.any([job.signal, stopper.signal]);
  const env = { ...job.env, ...channelVariables(pipes) };
  const ended = runner.run({ ...job, env, channel, signal, outputFiles: [], keepsFolder: false }).finally(() => {
    input.destroy();
    ends.release();
  });
  const gone = ended.then(Boolean, Boolean);
  const closed = new Set<() => void>();
  input.on("close", () => closed.forEach((wake) => wake()));
  return {
    output: quietly(output),
    write: (bytes) =>
      new Promise((resolve) => {
        const wake = (): void => {
          closed.delete(wake);
          resolve();
        };
        closed.add(wake);
        input.write(bytes, wake);
      }),
    async finish() {
      ends.hangUp();
      const overdue = (): void =>
        stopper.abort(trouble ?? new TaskFailure("the process did not end when its channel was closed"));
      const timer = setTimeout(overdue, GRACE_MS);
      return ended.finally(() => clearTimeout(timer));
    },
    async stop() {
      stopper.abort(new TaskFailure("the process was stopped"));
      output.destroy();
      await gone;
    },
  };
}

/** They are opened before the process starts, so nothing that it does to the folder matters. */
async function openPipes(pipes: JobChannel["pipes"]): Promise<Ends> {
  await promisify(execFile)("mkfifo", ["-m", "600", pipes.input, pipes.output]);
  const open = (path: string, flags: number): number =>
    openSync(path, flags | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  // Opened both ways, a pipe does not wait for its other end.
  const input = new Socket({ fd: open(pipes.input, constants.O_RDWR), readable: false, writable: true });
  const output = new Socket({ fd: open(pipes.output, constants.O_RDONLY), readable: true, writable: false });
  // Without a writer the output would seem to have ended before the process opens it.
  const writer = open(pipes.output, constants.O_WRONLY);
  return {
    input,
    output,
    hangUp: () => void input.write("", () => input.destroy()),
    release: () => closeSync(writer),
  };
}

function relayed(pipes: JobChannel["pipes"], onTrouble: (error: unknown) => void): Ends {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const release = (): void => void output.end();
  const carry = (bytes: AsyncIterable<Uint8Array>): Promise<void> =>
    pipeline(bytes, output, { end: false }).catch(onTrouble).finally(release);
  return { input, output, channel: { pipes, input, carry }, hangUp: () => void input.end(), release };
}

async function* quietly(stream: Readable): AsyncGenerator<Buffer> {
  try {
    yield* stream as AsyncIterable<Buffer>;
  } catch {
    // It was stopped, or `finish` says what went wrong.
  }
}

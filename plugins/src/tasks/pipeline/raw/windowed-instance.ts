import { randomUUID } from "node:crypto";
import { TaskFailure } from "@millrace/core";
import { listFolder, openInFolder, relativePath, writeInFolder } from "../../../files/folder.ts";
import { channelPaths, channelVariables } from "../../../runners/live.ts";
import { reasonOf } from "../runtime/course.ts";
import type { Delivery, Instance, Lane } from "../stage.ts";
import type { RawFunction } from "./function.ts";
import { entriesOf, type Entry, errorLine, Ledger } from "./ledger.ts";
import { END, linesIn } from "./messages.ts";
import type { Launch } from "./program.ts";
import type { RawProperties } from "./properties.ts";

/** A window takes no more records once its file, with their objects, is this long. */
const WINDOW_LENGTH = 256 * 1024 * 1024;
const WRITTEN_AT_ONCE = 65_536;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Carries the protocol in two files, with a job for each window of records. */
export class WindowedInstance implements Instance {
  private waiting: Entry[] = [];
  /** What the last job did not acknowledge. It starts the next window, since more records may be all that it lacked. */
  private carried: readonly Entry[] = [];
  private running = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private readonly keepingAlive: NodeJS.Timeout;

  constructor(
    private readonly fn: RawFunction,
    private readonly lane: Lane,
    private readonly window: NonNullable<RawProperties["window"]>,
  ) {
    // Nothing is heard from a job until it ends.
    this.keepingAlive = fn.keepAlive(lane);
  }

  async push(delivery: Delivery): Promise<void> {
    const { size, wait } = this.window;
    for (const entry of await entriesOf(delivery)) this.waiting.push(entry);
    this.lane.hold(delivery);
    if (this.waiting.length >= size) await this.runWhile(size);
    if (this.waiting.length > 0 && !this.lane.signal.aborted)
      this.timer ??= setTimeout(() => void this.runWhile(1), Math.min(wait, LONGEST_TIMER));
  }

  end(): Promise<void> {
    return this.runWhile(1);
  }

  errorOf(reason: string): string {
    return errorLine("NotAcknowledged", reason);
  }

  async close(): Promise<void> {
    clearInterval(this.keepingAlive);
    clearTimeout(this.timer);
    await this.running;
  }

  /** Runs jobs, one at a time, for as long as at least this many records wait. */
  private runWhile(least: number): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const run = async (): Promise<void> => {
      while (this.waiting.length >= least && !this.lane.signal.aborted) {
        const launch = await this.fn.launch(this.lane);
        await this.runJob(launch).finally(() => launch.remove());
      }
    };
    this.running = this.running.then(run).catch((error: unknown) => this.lane.abort(new TaskFailure(reasonOf(error))));
    return this.running;
  }

  private async runJob({ job, describeExit }: Launch): Promise<void> {
    const { fn, lane } = this;
    const ledger = new Ledger(lane, fn);
    const paths = channelPaths(job.workingDir);
    const outputFiles = [relativePath(job.workingDir, paths.output)];
    await writeInFolder(job.workingDir, paths.input, this.messages(ledger));
    // No later attempt may take up this job, whose records it would not know.
    const whole = { ...job, env: { ...job.env, ...channelVariables(paths) }, outputFiles, name: randomUUID() };
    const { failed, reason } = await fn.program.runner.run(whole).then(
      ({ exitCode }) => ({ failed: exitCode !== 0, reason: describeExit(exitCode) }),
      (error: unknown) => ({ failed: true, reason: reasonOf(error) }),
    );
    if (lane.signal.aborted) return;

    for (const path of await listFolder(job.workingDir, outputFiles))
      for await (const lines of linesIn((await openInFolder(job.workingDir, path)).body)) await ledger.hear(lines);
    fn.hasBeenReady ||= ledger.ready !== undefined;
    if (!fn.hasBeenReady) throw new TaskFailure(`its function did not start: ${reason}`);
    // A job that was never heard from may have been lost with its machine, or killed by any of its records.
    if (ledger.current() || (failed && !ledger.isDone)) lane.died(reason, ledger.ready && ledger.current());
    this.carried = ledger.unacknowledged();
  }

  private async *messages(ledger: Ledger): AsyncGenerator<Buffer> {
    const { fn, carried } = this;
    let [text, length, taken] = [fn.opening(this.lane), 0, 0];
    for (const entry of [...carried, ...this.waiting.slice(0, this.window.size)]) {
      if (this.lane.signal.aborted || (taken > carried.length && length >= WINDOW_LENGTH)) break;
      taken++;
      const lines = fn.downloads ? fn.recordWithObject(entry, ledger, fn.downloads) : [fn.record(entry, ledger)];
      for await (const line of lines) {
        length += line.length;
        if ((text += line).length < WRITTEN_AT_ONCE) continue;
        yield Buffer.from(text);
        text = "";
      }
    }
    this.waiting = this.waiting.slice(Math.max(0, taken - carried.length));
    yield Buffer.from(text + END);
  }
}

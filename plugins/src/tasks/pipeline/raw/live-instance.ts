import { formatDuration, TaskFailure } from "@millrace/core";
import { type LiveProcess, startLive } from "../../../runners/live.ts";
import { reasonOf } from "../runtime/course.ts";
import type { Delivery, Instance, Lane, Part } from "../stage.ts";
import type { RawFunction } from "./function.ts";
import { entriesOf, errorLine, Ledger } from "./ledger.ts";
import { END, linesIn } from "./messages.ts";
import type { Launch } from "./program.ts";

const WRITTEN_AT_ONCE = 65_536;
const LONGEST_TIMER = 2 ** 31 - 1;

/** One process that is given records for as long as it lives. */
export class LiveInstance implements Instance {
  private readonly ledger: Ledger;
  private wake?: () => void;
  private keepingAlive?: NodeJS.Timeout;
  private isEnding = false;
  private readonly listening: Promise<void>;

  private constructor(
    private readonly fn: RawFunction,
    private readonly lane: Lane,
    private readonly launch: Launch,
    private readonly process: LiveProcess,
  ) {
    this.ledger = new Ledger(lane, fn);
    lane.signal.addEventListener("abort", () => this.wake?.());
    this.listening = this.listen().catch((error: unknown) => lane.abort(new TaskFailure(reasonOf(error))));
  }

  static async open(fn: RawFunction, lane: Lane): Promise<LiveInstance> {
    const launch = await fn.launch(lane);
    const job = { ...launch.job, name: `${fn.stage.id}/${lane.index}` };
    const process = await startLive(fn.program.runner, job).catch(async (error: unknown) => {
      await launch.remove();
      throw error;
    });
    const instance = new LiveInstance(fn, lane, launch, process);
    await instance.greet();
    return instance;
  }

  async push(delivery: Delivery): Promise<void> {
    const { fn, ledger, lane, process } = this;
    const caughtUp = (): Promise<void> => this.until(() => !ledger.current());
    let lines = "";
    for (const entry of await entriesOf(delivery)) {
      if (lane.signal.aborted) return;
      if (fn.downloads) {
        for await (const line of fn.recordWithObject(entry, ledger, fn.downloads)) {
          if (lane.signal.aborted) return;
          await process.write(line);
          lane.touch();
        }
        // A download that waited for a slow function would be cut off by its server.
        await caughtUp();
      } else if ((lines += fn.record(entry, ledger)).length >= WRITTEN_AT_ONCE) {
        await process.write(lines);
        lines = "";
      }
    }
    if (lines !== "") await process.write(lines);
    await caughtUp();
    // On a quiet stream, a function may rightly wait for long before it has enough records to acknowledge.
    if (!fn.stage.meta?.has("max.poll.interval.ms")) lane.hold(delivery);
  }

  async end(): Promise<void> {
    this.isEnding = true;
    await this.process.write(END);
    await this.until(() => this.ledger.isDone);
    this.keepingAlive ??= this.fn.keepAlive(this.lane);
    const ending = await this.ending();
    if (ending.failed && !this.lane.signal.aborted)
      this.fn.context.abilities.log("WARN", `After its last record, ${ending.reason}`);
  }

  current(): Part | undefined {
    return this.ledger.current();
  }

  errorOf(reason: string): string {
    return errorLine("NotAcknowledged", reason);
  }

  async close(): Promise<void> {
    clearInterval(this.keepingAlive);
    await this.process.stop();
    await this.listening;
    await this.launch.remove();
  }

  private async greet(): Promise<void> {
    const { fn, lane, ledger } = this;
    const { startTimeout } = fn.stage;
    const late = `the process was not ready within ${formatDuration(startTimeout)} (startTimeout)`;
    const timer = setTimeout(() => this.lost(late), Math.min(startTimeout, LONGEST_TIMER));
    void this.process.write(fn.opening(lane));
    await this.until(() => ledger.ready !== undefined);
    clearTimeout(timer);
    if (ledger.ready?.longRunning || fn.program.env.KFLOW_LONG_RUNNING_PROCESSING?.toLowerCase() === "true")
      this.keepingAlive = fn.keepAlive(lane);
  }

  private async listen(): Promise<void> {
    const { ledger } = this;
    for await (const lines of linesIn(this.process.output)) {
      await ledger.hear(lines);
      this.fn.hasBeenReady ||= ledger.ready !== undefined;
      this.wake?.();
    }
    if (ledger.isDone) return;
    const { failed, reason } = await this.ending();
    if (failed || !this.isEnding) return this.lost(reason);
    ledger.isDone = true;
    this.wake?.();
  }

  private ending(): Promise<{ readonly failed: boolean; readonly reason: string }> {
    return this.process.finish().then(
      ({ exitCode }) => ({ failed: exitCode !== 0, reason: this.launch.describeExit(exitCode) }),
      (error: unknown) => ({ failed: true, reason: reasonOf(error) }),
    );
  }

  private lost(reason: string): void {
    if (this.fn.hasBeenReady) this.lane.died(reason, this.ledger.current());
    else this.lane.abort(new TaskFailure(`its function did not start: ${reason}`));
  }

  private async until(isThere: () => boolean): Promise<void> {
    while (!this.lane.signal.aborted && !isThere()) await new Promise<void>((wake) => (this.wake = wake));
  }
}

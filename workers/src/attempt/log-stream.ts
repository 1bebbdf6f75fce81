import { AttemptLog, type Log, type LogLine } from "@millrace/core";
import type { App, Claim } from "@millrace/services";
import { LogFile } from "./log-file.ts";
import { persist } from "./persist.ts";

/** How long a line may wait for others to be stored with it. A quick task's lines all commit with its result. */
const FLUSH_DELAY = 50;
/** Lines that may begin a wrapped secret wait for the rest until the task has been quiet for this long. */
const HOLD_TIME = 1000;
/** With this many lines or characters waiting, the task is asked to wait too. */
const [FULL_LINES, FULL_CHARACTERS] = [500, 1_000_000];

/** Stores an attempt's log as it is written: in order, in batches, one write at a time. */
export class LogStream {
  private readonly lines: AttemptLog;
  private readonly file?: LogFile;
  /** With `logToFile`, the address of the log once it is closed. */
  logFile?: string;
  private characters = 0;
  private timer?: NodeJS.Timeout;
  private holdTimer?: NodeJS.Timeout;
  private writing?: Promise<void>;
  private closed = false;

  constructor(
    private readonly app: App,
    private readonly claim: Claim,
    private readonly rest: () => Promise<void>,
  ) {
    this.lines = new AttemptLog(claim.task, claim.key, () => claim.secrets, app.settings.limits);
    if (claim.task.logToFile) this.file = new LogFile(app, claim);
  }

  readonly log: Log = (level, message) => {
    if (this.closed) return;
    this.lines.add(this.claim.now(), level, message);
    this.characters += message.length;
    this.schedule();
  };

  readonly backPressure = (): Promise<void> | undefined => {
    if (this.closed || (this.lines.size < FULL_LINES && this.characters < FULL_CHARACTERS)) return undefined;
    return (this.writing ?? this.flush())?.then(this.rest);
  };

  /** Waits for the write under way, and gives the lines that are left. `error` is the engine's to log, but for a file. */
  async close(error?: string): Promise<LogLine[]> {
    if (this.file && error !== undefined) this.log("ERROR", error);
    this.closed = true;
    clearTimeout(this.timer);
    clearTimeout(this.holdTimer);
    await this.writing;
    this.lines.release();
    return this.file ? this.closeFile(this.file) : this.lines.take();
  }

  /** Gives the one line that says where the rest are. */
  private async closeFile(file: LogFile): Promise<LogLine[]> {
    const saved = await file.save(this.lines.take());
    const line = { at: this.claim.now(), ...this.claim.key, taskId: this.claim.task.id };
    if ("problem" in saved) return [{ ...line, level: "WARN", message: `No log file was saved: ${saved.problem}` }];
    this.logFile = saved.uri;
    return [{ ...line, level: "INFO", message: `The log is in ${saved.uri}` }];
  }

  private schedule(): void {
    clearTimeout(this.holdTimer);
    if (this.closed || this.writing) return;
    if (this.lines.isHolding) this.holdTimer = setTimeout(() => this.release(), HOLD_TIME);
    if (this.lines.size > 0) this.timer ??= setTimeout(() => void this.flush(), FLUSH_DELAY);
  }

  private release(): void {
    // During a write the task may be quiet only because it is made to wait.
    if (this.writing) return;
    this.lines.release();
    this.schedule();
  }

  private flush(): Promise<void> | undefined {
    clearTimeout(this.timer);
    [this.timer, this.characters] = [undefined, 0];
    const batch = this.lines.take();
    if (batch.length === 0) return undefined;
    this.writing = persist(
      this.app,
      "storing log lines",
      () => this.file?.append(batch) ?? this.claim.appendLogs(batch),
    )
      .catch((error: unknown) => this.app.report("giving up on log lines", error))
      .finally(() => {
        this.writing = undefined;
        this.schedule();
      });
    return this.writing;
  }
}

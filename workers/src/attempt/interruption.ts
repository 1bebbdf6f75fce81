import { formatDuration, Interrupted } from "@millrace/core";
import type { App, Claim } from "@millrace/services";

/** How long a task has to stop once it is told to, before its worker goes on without it. */
const GRACE = 15_000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Keeps an attempt's lease, and aborts its signal at whichever comes first: a stop, its timeout or a shutdown. */
export class Interruption {
  private readonly controller = new AbortController();
  private readonly cleanups: (() => void)[] = [];
  private excused: Promise<unknown> = Promise.resolve();

  constructor(app: App, claim: Claim, shutdown: AbortSignal) {
    const isResumable = claim.task.hostId === undefined;
    const stop = (): void => this.controller.abort(new Interrupted("stop", "the attempt was stopped"));
    const shutDown = (): void =>
      this.controller.abort(new Interrupted("shutdown", "the worker is shutting down", isResumable));
    const lose = (): void =>
      this.controller.abort(new Interrupted("lostLease", "the attempt's lease was lost", isResumable));
    const renew = async (): Promise<void> => {
      const standing = await claim.standing();
      if (standing !== "held") (standing === "lost" ? lose : stop)();
    };
    const heartbeat = setInterval(() => {
      renew().catch((error: unknown) => app.report("renewing a lease", error));
    }, app.settings.leaseTime / 3);
    shutdown.addEventListener("abort", shutDown);
    this.cleanups.push(
      // The notice does not say why, and a remote job must outlive a lost lease.
      claim.onStop(() => void renew().then(stop, stop)),
      () => clearInterval(heartbeat),
      () => shutdown.removeEventListener("abort", shutDown),
    );
    // Either may have happened between the claim and now.
    if (claim.snapshot.run(claim.key.taskRun).halt) stop();
    if (shutdown.aborted) shutDown();
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get reason(): Interrupted | undefined {
    return this.signal.reason as Interrupted | undefined;
  }

  timeOutAfter(milliseconds: number): void {
    const reason = new Interrupted("timeout", `it ran past its timeout of ${formatDuration(milliseconds)}`);
    this.after(milliseconds, () => this.controller.abort(reason));
  }

  /** Waits for the work, but not for ever if it ignores the signal. */
  within<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      work.then(resolve, reject);
      const giveUp = (): void => reject(new Error("the task did not stop"));
      this.signal.addEventListener("abort", () => this.after(GRACE, () => void this.excused.then(giveUp, giveUp)));
    });
  }

  /** Marks a part of the work that has its own way to be stopped, and is waited for however long that takes. */
  excuse<T>(work: Promise<T>): Promise<T> {
    this.excused = work;
    return work;
  }

  close(): void {
    for (const cleanup of this.cleanups) cleanup();
  }

  private after(milliseconds: number, action: () => void): void {
    const rest = milliseconds - LONGEST_TIMER;
    const timer =
      rest > 0 ? setTimeout(() => this.after(rest, action), LONGEST_TIMER) : setTimeout(action, milliseconds);
    this.cleanups.push(() => clearTimeout(timer));
  }
}

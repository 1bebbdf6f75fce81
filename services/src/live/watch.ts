import { setTimeout as sleep } from "node:timers/promises";
import type { LiveEvents } from "./live-events.ts";

/** Waits for hints on some topics. One that arrives between two waits is kept, so looking and then waiting misses none. */
export class Watch {
  private hinted = false;
  private wake?: () => void;
  private readonly unsubscribes: (() => void)[];

  constructor(
    live: LiveEvents,
    topics: readonly string[],
    private readonly signal: AbortSignal,
  ) {
    this.unsubscribes = topics.map((topic) => live.subscribe(topic, this.hint));
    signal.addEventListener("abort", this.hint);
  }

  /** Resolves at a hint, when the time is up, or when the signal aborts. */
  async next(milliseconds: number): Promise<void> {
    if (!this.hinted && !this.signal.aborted) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        timer = setTimeout(resolve, milliseconds);
      });
      clearTimeout(timer);
    }
    this.hinted = false;
  }

  /**
   * Yields what each look finds, if anything. It looks at once, then after a hint or after `longest` without one, and
   * never within `pace` of the last look. It ends when the signal aborts, and closes the watch however it ends.
   */
  async *follow<T>(
    pace: number,
    longest: number,
    look: () => Promise<T | undefined> | T | undefined,
  ): AsyncGenerator<T> {
    try {
      while (!this.signal.aborted) {
        const found = await look();
        if (found !== undefined) yield found;
        await sleep(pace);
        await this.next(longest);
      }
    } finally {
      this.close();
    }
  }

  close(): void {
    for (const unsubscribe of this.unsubscribes) unsubscribe();
    this.signal.removeEventListener("abort", this.hint);
  }

  /** For what its owner learns by itself. */
  readonly hint = (): void => {
    this.hinted = true;
    this.wake?.();
  };
}

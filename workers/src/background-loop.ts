import { setTimeout as sleep } from "node:timers/promises";

/** A loop that has nothing due, and hears of new work by a hint, looks unprompted after this many times `pollTime`. */
export const IDLE_POLLS = 10;

export interface BackgroundLoop {
  /** Aborts the loop's signal, and waits for it to return. */
  stop(): Promise<void>;
}

/** The loop must report its own failures and go on. */
export function inBackground(loop: (signal: AbortSignal) => Promise<void>): BackgroundLoop {
  const stopping = new AbortController();
  const running = loop(stopping.signal);
  return {
    stop() {
      stopping.abort();
      return running;
    },
  };
}

/** Resolves when the time is up, or as soon as the signal aborts. */
export function rest(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}

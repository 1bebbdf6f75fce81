import { setTimeout as sleep } from "node:timers/promises";

/** In milliseconds. Node.js fires a longer timer at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** When the signal aborts, it throws the signal's own reason, which tells a kill from a timeout. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => signal.throwIfAborted());
}

/**
 * Gives `work` a signal that aborts with `outer`, or when the time is up. On Node.js 20, `AbortSignal.any` lets an
 * `AbortSignal.timeout` be collected before it fires, and leaks into a signal that lives long.
 */
export async function withTimeLimit<Result>(
  milliseconds: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const ending = new AbortController();
  const follow = (): void => ending.abort(outer?.reason);
  const timer = setTimeout(() => ending.abort(new DOMException("the time is up", "TimeoutError")), milliseconds);
  if (outer?.aborted) follow();
  outer?.addEventListener("abort", follow);
  try {
    return await work(ending.signal);
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener("abort", follow);
  }
}

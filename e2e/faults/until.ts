import { setTimeout as sleep } from "node:timers/promises";

/** It only tells what is stuck from what is slow, on a machine that may be building and installing at the same time. */
const PATIENCE = 200_000;

/** Tries until it gives something truthy. An error only means "not yet", since anything may be down at any time. */
export async function until<T>(what: string, attempt: () => T, signal: AbortSignal, interval = 200) {
  const deadline = Date.now() + PATIENCE;
  let cause: unknown;
  while (Date.now() < deadline) {
    try {
      const result = await attempt();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    await sleep(interval, undefined, { signal });
  }
  throw new Error(`gave up waiting for ${what}`, { cause });
}

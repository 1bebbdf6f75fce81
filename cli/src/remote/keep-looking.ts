import { setTimeout as sleep } from "node:timers/promises";
import { CommandFailure } from "../failure.ts";
import { type Output, warn } from "../terminal/output.ts";
import type { Client } from "./client.ts";

/** The least time between two looks, and the most. */
const [PACE, POLL_TIME] = [100, 2000];
const PATIENCE_MINUTES = 5;
/** What a server says while it restarts, has lost its database, or holds a tenant to its quota. */
const PASSING = ["UNREACHABLE", "INTERNAL_SERVER_ERROR", "LIMIT_EXCEEDED"];

/** Subscriptions to an execution `$id`. */
export const HINTS = {
  changed: "subscription($id: ID!) { executionChanged(id: $id) { version } }",
  logged: "subscription($id: ID!) { logsAppended(executionId: $id) { lineCount } }",
};

/**
 * Calls `look` until it gives something, and rides out a server that is away. Subscriptions only say when to look.
 * `look` reads from its own cursors, so a broken connection loses nothing, and a proxy that passes no WebSocket only
 * slows it.
 */
export async function keepLooking<Found>(
  client: Client,
  { id, hints, stderr }: { id: string; hints: readonly string[]; stderr: Output },
  look: () => Promise<Found | undefined>,
): Promise<Found> {
  const ended = new AbortController();
  let hinted = new AbortController();
  for (const hint of hints) void listen(client, hint, id, ended.signal, () => hinted.abort());
  let [lostAt, failures] = [0, 0];
  try {
    for (;;) {
      hinted = new AbortController();
      try {
        const found = await look();
        if (found !== undefined) return found;
        failures = 0;
      } catch (error) {
        if (!(error instanceof CommandFailure) || !PASSING.includes(error.code)) throw error;
        if (failures++ === 0) {
          lostAt = performance.now();
          warn(`trying again for ${PATIENCE_MINUTES} minutes: ${error.message}`, stderr);
        }
        if (performance.now() - lostAt > PATIENCE_MINUTES * 60_000) throw error;
      }
      await sleep(Math.min(PACE * 2 ** failures, POLL_TIME));
      if (failures === 0) await rest(hinted.signal);
    }
  } finally {
    ended.abort();
  }
}

async function listen(client: Client, query: string, id: string, signal: AbortSignal, hint: () => void): Promise<void> {
  for (; !signal.aborted; await rest(signal)) {
    const events = client.subscribe(query, { id }, signal);
    try {
      while (!(await events.next()).done) hint();
      return;
    } catch {
      // If it matters, the next look fails too, and says why.
    } finally {
      hint();
    }
  }
}

function rest(signal: AbortSignal): Promise<void> {
  return sleep(POLL_TIME, undefined, { signal }).catch(() => undefined);
}

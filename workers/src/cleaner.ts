import { type App, applyRetention, type Retention } from "@millrace/services";
import { type BackgroundLoop, inBackground, rest } from "./background-loop.ts";

/** From the end of one pass to the start of the next. */
const PAUSE = 15 * 60_000;

/** Runs `applyRetention` now, and then every quarter of an hour. Stopping waits for the batch in hand, not the pass. */
export function startCleaner(app: App, retention: Retention): BackgroundLoop {
  return inBackground(async (signal) => {
    while (!signal.aborted) {
      await applyRetention(app, retention, signal).catch((error: unknown) => {
        if (!signal.aborted) app.report("applying retention", error);
      });
      await rest(PAUSE, signal);
    }
  });
}

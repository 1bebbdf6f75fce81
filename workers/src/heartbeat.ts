import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { isDeepStrictEqual } from "node:util";
import {
  type App,
  forgetProcess,
  type Heartbeat,
  HEARTBEAT_INTERVAL,
  type Places,
  recordHeartbeat,
} from "@millrace/services";
import { type BackgroundLoop, inBackground, rest } from "./background-loop.ts";

export interface HeartbeatOptions extends Pick<Heartbeat, "version" | "roles" | "backend"> {
  readonly places: () => readonly Places[];
}

/** How soon a change in the places that are taken is written. */
const LOOK_INTERVAL = 2000;

/** Says that this process is alive: at once, every ten seconds, and when its load changes. Stopping takes its row away. */
export function startHeartbeat(app: App, { places, ...facts }: HeartbeatOptions): BackgroundLoop {
  const self = { ...facts, id: randomUUID(), host: hostname(), pid: process.pid, startedAt: app.now() };
  return inBackground(async (signal) => {
    let isAway = false;
    const attempt = async (writing: Promise<void>): Promise<boolean> => {
      try {
        await writing;
        return true;
      } catch (error) {
        // Once for each outage is enough: no work depends on it.
        if (!isAway) app.report("writing a heartbeat", error);
        return false;
      }
    };
    while (!signal.aborted) {
      const written = places();
      isAway = !(await attempt(recordHeartbeat(app, { ...self, places: written })));
      for (let waited = 0; waited < HEARTBEAT_INTERVAL; waited += LOOK_INTERVAL) {
        await rest(LOOK_INTERVAL, signal);
        if (!isDeepStrictEqual(places(), written)) break;
      }
    }
    // A stop does not wait for a database that is known to be away. The row expires.
    if (!isAway) await attempt(forgetProcess(app, self.id));
  });
}

import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type App,
  forgetProcess,
  type Heartbeat,
  HEARTBEAT_INTERVAL,
  type Places,
  recordHeartbeat,
} from "@millrace/services";
import { type BackgroundLoop, inBackground } from "./background-loop.ts";

export interface HeartbeatOptions extends Pick<Heartbeat, "version" | "roles" | "backend"> {
  readonly places: () => readonly Places[];
}

/** Says that this process is alive, at once and then every ten seconds. Stopping takes its row away. */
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
      isAway = !(await attempt(recordHeartbeat(app, { ...self, places: places() })));
      await sleep(HEARTBEAT_INTERVAL, undefined, { signal }).catch(() => undefined);
    }
    // A stop does not wait for a database that is known to be away. The row expires.
    if (!isAway) await attempt(forgetProcess(app, self.id));
  });
}

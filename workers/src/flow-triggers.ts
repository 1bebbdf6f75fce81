import { setTimeout as sleep } from "node:timers/promises";
import { type App, hearStateChanges, takeStateChanges, topics, Watch } from "@millrace/services";
import { type BackgroundLoop, IDLE_POLLS, inBackground } from "./background-loop.ts";

/** The least time between two looks, in which a busy tenant's changes gather into a batch. */
const MIN_PAUSE = 10;

/** Tells flow triggers of executions' changes of state. It never waits for one tenant before it takes the next. */
export function startFlowTriggers(app: App): BackgroundLoop {
  const report = (error: unknown): void => app.report("running flow triggers", error);
  return inBackground(async (signal) => {
    const watch = new Watch(app.live, [topics.stateChanged], signal);
    const inHand = new Set<Promise<void>>();
    while (!signal.aborted) {
      const taken = await takeStateChanges(app, inHand.size).catch(report);
      for (const hold of taken?.holds ?? []) {
        const hearing: Promise<void> = hearStateChanges(app, hold)
          .then(watch.hint, report)
          .finally(() => inHand.delete(hearing));
        inHand.add(hearing);
      }
      await sleep(MIN_PAUSE);
      const wait = Math.max(0, (taken?.nextAt ?? Infinity) - app.now());
      await watch.next(Math.min(wait, app.settings.pollTime * IDLE_POLLS));
    }
    watch.close();
    await Promise.all(inHand);
  });
}

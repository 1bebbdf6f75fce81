import { setMaxListeners } from "node:events";
import { type App, deliverSlackNotice, takeSlackNotices, topics, Watch } from "@millrace/services";
import { type BackgroundLoop, IDLE_POLLS, inBackground } from "./background-loop.ts";

/** How long calls under way get when it stops. One that is cut off may have posted, and would be posted again. */
const GRACE_TIME = 3000;

/** Keeps approvals' messages in Slack up to date. It never waits for one notice before it takes the next. */
export function startSlackCourier(app: App): BackgroundLoop {
  const report = (error: unknown): void => app.report("posting in Slack", error);
  return inBackground(async (signal) => {
    const [watch, cutting] = [new Watch(app.live, [topics.slackDue], signal), new AbortController()];
    setMaxListeners(0, cutting.signal);
    const inHand = new Map<Promise<void>, string>();
    while (!signal.aborted) {
      const { taken = [], nextAt = Infinity } = (await takeSlackNotices(app, [...inHand.values()]).catch(report)) ?? {};
      for (const notice of taken) {
        const delivery: Promise<void> = deliverSlackNotice(app, notice, cutting.signal)
          .catch(report)
          .finally(() => {
            inHand.delete(delivery);
            watch.hint();
          });
        inHand.set(delivery, notice.tenant);
      }
      // What is overdue was just taken, or waits for room, and the end of a delivery is a hint.
      const [wait, { pollTime }] = [nextAt - app.now(), app.settings];
      await watch.next(wait > 0 ? Math.min(wait, pollTime * IDLE_POLLS) : pollTime);
    }
    watch.close();
    const timer = setTimeout(() => cutting.abort(), GRACE_TIME);
    await Promise.all(inHand.keys());
    clearTimeout(timer);
  });
}

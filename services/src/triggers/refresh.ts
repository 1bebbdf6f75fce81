import { isDeepStrictEqual } from "node:util";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { topics } from "../live/live-events.ts";
import { armTrigger, noteProblem } from "./armed.ts";
import { registerTriggers } from "./register.ts";

/** Plugin defaults can disable a trigger or change its dates, which its row must say as if its flow had been saved. */
export async function refreshTriggers(app: App, actor: Actor, namespace: string): Promise<void> {
  const all = await app.database.of(actor.tenant).triggers.list({ namespace });
  for (const stored of new Map(all.map((one) => [`${one.namespace}/${one.flowId}`, one])).values()) {
    try {
      const { revision } = (await armTrigger(app, stored)) ?? {};
      if (!revision) continue;
      await change(app, actor, async (data) => {
        const latest = await data.flows.latest(stored);
        // Whoever has saved the flow or the settings since is seeing to it.
        if (latest?.revision === revision.revision && isDeepStrictEqual(latest.currentSettings, revision.settings))
          await registerTriggers(data, actor, revision.flow, app.now());
      });
    } catch (error) {
      await noteProblem(app, stored, error);
    }
  }
  app.live.publish(topics.triggersDue);
}

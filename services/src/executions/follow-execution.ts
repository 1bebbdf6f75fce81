import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { isAtRest } from "../engine/effects.ts";
import { topics } from "../live/live-events.ts";
import { Watch } from "../live/watch.ts";
import { getExecution } from "./read-executions.ts";
import type { ShownExecution } from "./shown.ts";

/** Changes that come closer together than this reach a follower as one. */
export const PACE = 25;

/** The execution once it has finished or is paused, or as it is when the signal aborts. */
export async function awaitExecution(app: App, actor: Actor, id: string, signal: AbortSignal): Promise<ShownExecution> {
  const watch = new Watch(app.live, [topics.rested(id)], signal);
  try {
    for (; ; await watch.next(app.settings.pollTime)) {
      const execution = await getExecution(app, actor, id);
      if (isAtRest(execution) || signal.aborted) return execution;
    }
  } finally {
    watch.close();
  }
}

/** The current state, then each change, until the execution has finished or the signal aborts. */
export async function* followExecution(
  app: App,
  actor: Actor,
  id: string,
  signal: AbortSignal,
): AsyncGenerator<ShownExecution> {
  const watch = new Watch(app.live, [topics.changed(id)], signal);
  let seen = 0;
  for await (const execution of watch.follow(PACE, app.settings.pollTime, () => getExecution(app, actor, id))) {
    if (execution.version > seen) yield execution;
    if (execution.finished) return;
    seen = execution.version;
  }
}

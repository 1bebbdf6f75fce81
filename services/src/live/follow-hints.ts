import { type Execution, namespaceLineage } from "@millrace/core";
import { type Actor, authorizeOperator, type Person, reachOf } from "../access/actor.ts";
import type { App, AppParts } from "../app.ts";
import { loadExecution } from "../executions/read-executions.ts";
import { topics } from "./live-events.ts";
import { Watch } from "./watch.ts";

/** What is read again after these hints is costly, so they come no faster than this. */
const PACE = 1000;
/** Hints can be lost, and a process that dies sends none. */
const POLLS_BETWEEN_REMINDERS = 15;

export function announceLines(app: AppParts, { id, tenant, namespace }: Execution): void {
  app.live.publish(topics.logged(id));
  for (const root of ["", ...namespaceLineage(namespace)]) app.live.publish(topics.logs(tenant, root));
}

/** The times at which a search of the actor's logs may be worth repeating. */
export function followAllLogs(app: App, actor: Actor, signal: AbortSignal): AsyncGenerator<number> {
  const roots = reachOf(actor, "execution:read") ?? [""];
  const heard = roots.map((root) => topics.logs(actor.tenant, root));
  return followHints(app, heard, signal);
}

/** The times at which the counts of an execution's record pipelines may be worth reading again. */
export async function* followStages(app: App, actor: Actor, id: string, signal: AbortSignal): AsyncGenerator<number> {
  await loadExecution(app, actor, id, "execution:read");
  yield* followHints(app, [topics.counted(id)], signal);
}

/** The times at which the instance's status may be worth reading again. */
export function followInstance(app: App, person: Person, signal: AbortSignal): AsyncGenerator<number> {
  authorizeOperator(person);
  return followHints(app, [topics.instance], signal);
}

async function* followHints(app: App, heard: readonly string[], signal: AbortSignal): AsyncGenerator<number> {
  const watch = new Watch(app.live, heard, signal);
  yield* watch.follow(PACE, app.settings.pollTime * POLLS_BETWEEN_REMINDERS, () => app.now());
}

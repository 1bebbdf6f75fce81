import { type Actor, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { topics } from "./live-events.ts";
import { Watch } from "./watch.ts";

export const CHANGE_KINDS = ["EXECUTIONS", "EDITS"] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

/** Each event makes a page ask its queries again, so they come no faster than this. */
const PACE = 500;
/** Hints can be lost, and some changes send none, so every kind is also named this often. */
const POLLS_BETWEEN_REMINDERS = 30;

/** What may be worth reading again. It says nothing of what changed, and names every kind at first. */
export async function* followTenant(app: App, actor: Actor, signal: AbortSignal): AsyncGenerator<ChangeKind[]> {
  const changed = new Set<ChangeKind>(CHANGE_KINDS);
  const watch = new Watch(app.live, [], signal);
  const note =
    (...kinds: readonly ChangeKind[]): (() => void) =>
    () => {
      for (const kind of kinds) changed.add(kind);
      watch.hint();
    };
  const roots = reachOf(actor, "execution:read") ?? [""];
  const unsubscribes = [
    app.live.subscribe(topics.edited(actor.tenant), note("EDITS")),
    ...roots.map((root) => app.live.subscribe(topics.executions(actor.tenant, root), note("EXECUTIONS"))),
  ];
  const interval = app.settings.pollTime * POLLS_BETWEEN_REMINDERS;
  const reminder = setInterval(note(...CHANGE_KINDS), interval);
  try {
    yield* watch.follow(PACE, interval, () => {
      const kinds = CHANGE_KINDS.filter((kind) => changed.delete(kind));
      return kinds.length > 0 ? kinds : undefined;
    });
  } finally {
    clearInterval(reminder);
    for (const unsubscribe of unsubscribes) unsubscribe();
  }
}

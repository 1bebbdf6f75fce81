import { type Actor, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { type ShownTrigger, showTrigger } from "../triggers/read-triggers.ts";
import { nextDates, showSchedule } from "../triggers/schedules/index.ts";

const LIST_LENGTH = 5;
/** Each may have to have its flow compiled and its conditions judged. */
const MAX_CANDIDATES = 100;
/** They are read side by side, so that their reads can go together. */
const AT_ONCE = 10;

export interface NextSchedule {
  readonly trigger: ShownTrigger;
  readonly words: string;
  readonly at: number;
}

/** The schedules that start their flows next, soonest first. */
export async function listNextSchedules(app: App, actor: Actor, namespace?: string): Promise<NextSchedule[]> {
  const filter = { namespace, kinds: ["schedule" as const], within: reachOf(actor, "flow:read") };
  const found: NextSchedule[] = [];
  const candidates = await app.database.of(actor.tenant).triggers.dueFirst(filter, MAX_CANDIDATES);
  // A scheduler may look at a trigger before its date, and never after, so none of the rest can come sooner.
  while (candidates[0] && (candidates[0].dueAt ?? 0) < (found[LIST_LENGTH - 1]?.at ?? Infinity)) {
    const read = candidates.splice(0, AT_ONCE).map(async (stored): Promise<NextSchedule[]> => {
      const schedule = await showSchedule(app, await showTrigger(app, stored));
      const [at] = schedule ? await nextDates(app, schedule, 1) : [];
      return schedule && at !== undefined ? [{ trigger: schedule.trigger, words: schedule.words, at }] : [];
    });
    found.push(...(await Promise.all(read)).flat());
    found.sort((a, b) => a.at - b.at);
  }
  return found.slice(0, LIST_LENGTH);
}

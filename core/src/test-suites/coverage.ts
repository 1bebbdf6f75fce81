import { type Flow, isEnabled } from "../flow/flow.ts";

/** The ids of the tasks that a case could reach, in the order of the source. */
export function reachableTasks(flow: Flow): string[] {
  return [...flow.tasks.values()]
    .filter((task) => task.site && !task.site.generated && isEnabled(flow, task))
    .sort((a, b) => (a.site?.span[0] ?? 0) - (b.site?.span[0] ?? 0))
    .map(({ id }) => id);
}

import type { Flow } from "../flow/flow.ts";
import type { Task } from "../flow/task.ts";

/** The ids of the tasks that a case could reach, in the order of the source. */
export function reachableTasks({ tasks }: Flow): string[] {
  // A disabled task is not in the flow, but those inside it are.
  const isEnabled = (task: Task | undefined): boolean =>
    task !== undefined && (task.parentId === undefined || isEnabled(tasks.get(task.parentId)));
  return [...tasks.values()]
    .filter((task) => task.site && !task.site.generated && isEnabled(task))
    .sort((a, b) => (a.site?.span[0] ?? 0) - (b.site?.span[0] ?? 0))
    .map(({ id }) => id);
}

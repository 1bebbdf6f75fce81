import { consult, follow } from "./decisions.ts";
import type { Draft } from "./draft.ts";
import type { ChildResult } from "./events.ts";
import { endWait } from "./lanes.ts";
import type { TaskRun } from "./task-run.ts";
import { stopTest } from "./testing/stop-test.ts";

/** The `startChild` errand is done: the child exists, or could not be started. */
export function childStarted(draft: Draft, waiting: Readonly<TaskRun>, executionId?: string, error?: string): void {
  const { child } = waiting;
  if (waiting.wait !== "child" || !child) return;
  if (executionId === undefined) return endWait(draft, waiting, undefined, { ending: { outcome: "FAILED", error } });
  const signal = { type: "childStarted", executionId } as const;
  if (!child.request.wait && !waiting.halt) {
    endWait(draft, waiting, signal);
  } else {
    const decision = consult(draft, waiting, waiting.lanes, signal);
    const run = draft.edit(waiting);
    follow(draft, run, decision);
    if (!child.request.wait) endWait(draft, run);
    if (run.halt) draft.expect(run, "killChildren");
  }
  draft.edit(waiting).child = { ...child, executionId };
}

export function childEnded(draft: Draft, waiting: Readonly<TaskRun>, result: ChildResult): void {
  const { child } = waiting;
  const { endedAt = 0, stopped } = result.test ?? {};
  // Stopping needs these, and nothing may be changed before they are loaded.
  if (stopped !== undefined) draft.list("live");
  // A child's clock may have leapt. Its parent sits that time out, so that its own timers come in their turn.
  const time = waiting.halt ? 0 : endedAt - draft.now;
  endWait(draft, waiting, { type: "childEnded", result }, time > 0 ? { wait: { for: "timer", time } } : {});
  const run = draft.edit(waiting);
  // A quick child is heard to have ended before it is heard to have started.
  draft.settle(run, "startChild");
  run.child = child && { ...child, executionId: result.executionId };
  if (stopped !== undefined) stopTest(draft, `in the subflow of task "${run.taskId}": ${stopped}`);
}

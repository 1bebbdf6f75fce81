import { type Flow, taskOf } from "../flow/flow.ts";
import { delayAfter, type RetryPolicy } from "../flow/retry.ts";
import type { Task } from "../flow/task.ts";
import { formatDuration } from "../time/duration.ts";
import type { Draft } from "./draft.ts";
import { say } from "./log.ts";
import { enterPhase, leavePhase } from "./phases.ts";
import { failureOf } from "./results.ts";
import { scopeIn } from "./scope.ts";
import { releaseSlot } from "./slots.ts";
import type { TaskRun } from "./task-run.ts";

/** A task's own policy, or else that of the nearest task or flow around it. Flow control is not retried itself. */
export function retryPolicyOf(flow: Flow, task: Task): RetryPolicy | undefined {
  const { definition } = task;
  if (definition.kind === "control" ? !definition.retriable : definition.kind === "worker" && definition.hosts)
    return undefined;
  let holder = task;
  // A hook that fails must not hold up its task with that task's own retries.
  while (!holder.retry && !holder.isHook && holder.parentId !== undefined) holder = taskOf(flow, holder.parentId);
  return holder.retry;
}

/** Whether the count of a task's policy allows one more attempt after this many. */
export function hasRetryAfter(flow: Flow, task: Task, made: number): boolean {
  const policy = retryPolicyOf(flow, task);
  if (policy?.behavior !== "RETRY_FAILED_TASK" || made >= (policy.maxAttempts ?? Infinity)) return false;
  return delayAfter(policy, made, () => 0) !== undefined;
}

/** Decides what follows an attempt that failed: another attempt, another execution, or nothing. */
export function considerRetry(draft: Draft, failed: Readonly<TaskRun>): void {
  const policy = failed.halt ? undefined : retryPolicyOf(draft.flow, draft.task(failed));
  const dueAt = policy && isWanted(draft, failed, policy) ? nextTry(draft, failed, policy) : undefined;
  const run = draft.edit(failed);
  if (dueAt === undefined) return leavePhase(draft, run, run.halt ?? { outcome: "FAILED", error: run.error });

  const pause = formatDuration(dueAt - draft.now);
  if (policy?.behavior === "CREATE_NEW_EXECUTION") {
    say(draft, run, "INFO", `Trying again in a new execution, in ${pause}.`);
    draft.execution.rerunAt ??= dueAt;
    return leavePhase(draft, run, { outcome: "RETRIED" });
  }
  say(draft, run, "INFO", `Trying again in ${pause}.`);
  releaseSlot(draft, run);
  run.retryAt = dueAt;
  run.child = undefined;
  draft.setState(run, "RETRYING");
  if (draft.task(run).onRetry) enterPhase(draft, run, "onRetry");
  else awaitRetry(draft, run);
}

export function awaitRetry(draft: Draft, run: TaskRun): void {
  run.phase = "main";
  draft.expect(run, "retry", Math.max(run.retryAt ?? 0, draft.now));
}

function isWanted(draft: Draft, run: Readonly<TaskRun>, policy: RetryPolicy): boolean {
  try {
    return policy.when?.(scopeIn(draft, run)) ?? true;
  } catch (error) {
    say(draft, run, "ERROR", `in "retry.when": ${failureOf(error, draft.settings.limits).error}`);
    return false;
  }
}

function nextTry({ execution, now, settings }: Draft, run: Readonly<TaskRun>, policy: RetryPolicy): number | undefined {
  const isRerun = policy.behavior === "CREATE_NEW_EXECUTION";
  // Clean-up that fails after the end must not bring the whole execution back.
  if (isRerun && (execution.killed || execution.verdict || execution.endedAt !== undefined)) return undefined;
  const made = isRerun ? (execution.original?.reruns ?? 0) + 1 : run.results;
  const since = isRerun ? (execution.original ?? execution).createdAt : (run.startedAt ?? now);
  const delay = made < (policy.maxAttempts ?? Infinity) ? delayAfter(policy, made, settings.random) : undefined;
  if (delay === undefined) return undefined;
  const dueAt = now + Math.round(delay);
  return dueAt < since + (policy.maxDuration ?? Infinity) ? dueAt : undefined;
}

// What a step means for triggers and backfills. Its commit writes that down, and decides none of it.

import type { Changes } from "../engine/events.ts";
import { TEST_LABEL } from "../engine/model.ts";
import { endedWell } from "../engine/state.ts";
import { freesSchedule } from "./schedules/frees-schedule.ts";

/** Whether this step starts or ends an execution that a trigger fired. A backfill's leave their trigger alone. */
export function concernsTrigger(changes: Changes): boolean {
  const { firedBy } = changes.execution;
  if (firedBy === undefined || firedBy.backfill !== undefined) return false;
  return changes.formerState === undefined || hasJustEnded(changes) || freesSchedule(changes);
}

export function hasJustEnded({ execution, formerState }: Changes): boolean {
  return execution.endedAt !== undefined && formerState !== execution.state;
}

/** Whether flow triggers are to hear of this step. */
export function concernsFlowTriggers({ execution, statesEntered }: Changes): boolean {
  return statesEntered.length > 0 && !execution.labels.has(TEST_LABEL);
}

/** What becomes of the date that a backfill started this execution for. Undefined if the step leaves it as it is. */
export function backfillDateStatus({
  execution: { state, finished },
  formerState,
}: Changes): "RUNNING" | "SUCCEEDED" | "FAILED" | undefined {
  if (!finished && formerState === state) return undefined;
  // It leaves the date to the execution that takes over from it.
  if (state === "RETRIED" && formerState !== undefined) return undefined;
  if (!finished || state === "RETRIED") return "RUNNING";
  return endedWell(state) ? "SUCCEEDED" : "FAILED";
}

import type { Changes } from "./events.ts";
import type { State } from "./state.ts";

/** What was staged counts only if both its task run and its execution end in one of these. */
export const CHECKPOINT_STATES: readonly State[] = ["SUCCESS", "WARNING"];

/** Tasks that follow the execution's end may stage more, so it is asked again when they have finished. */
export function movesCheckpoints({ execution, statesEntered }: Changes): boolean {
  const isEnding = execution.finished || statesEntered.length > 0;
  return execution.hasStaged === true && CHECKPOINT_STATES.includes(execution.state) && isEnding;
}

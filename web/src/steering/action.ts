import type { ExecutionAction, LiveExecutionFragment, TaskRunRowFragment } from "@/generated/graphql";

/** What needs no more than a yes. */
export type Command = "kill" | "pause" | "unpause" | "unqueue" | "restart";

export type SteeredRun = Pick<TaskRunRowFragment, "id" | "taskId" | "value" | "state">;

/** Something that the viewer has asked to do to an execution, and has yet to confirm. */
export type Action =
  | { kind: Command | "run" | "label" }
  | { kind: "replay"; taskRun?: SteeredRun }
  | { kind: "resume" | "changeState"; taskRun: SteeredRun };

export function allows({ actions }: { actions: ExecutionAction[] }, action: ExecutionAction): boolean {
  return actions.includes(action);
}

export interface ActionDialogProps {
  execution: LiveExecutionFragment;
  onClose: () => void;
}

/** `load`, or `load for eu` inside a loop. */
export function nameOf({ taskId, value }: SteeredRun): string {
  return value === null ? taskId : `${taskId} for ${value}`;
}

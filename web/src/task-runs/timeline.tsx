import type { ReactElement } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { TaskRunPanel } from "./task-run-panel";
import { useTaskRuns } from "./use-task-runs";

export function Timeline({ execution, onShowLogs, onAction }: ExecutionViewProps): ReactElement {
  return (
    <TaskRunPanel
      execution={execution}
      taskRuns={useTaskRuns(execution)}
      onShowLogs={({ id, taskId }) => onShowLogs({ taskId, taskRunId: id })}
      onAction={onAction}
    />
  );
}

import type { ReactElement } from "react";
import type { ExecutionViewProps } from "./execution-views";

interface TaskLogLinkProps extends Pick<ExecutionViewProps, "onShowLogs"> {
  taskId: string;
  taskRunId: string;
}

/** A task's id, which leads to the log of one of its runs. */
export function TaskLogLink({ onShowLogs, ...run }: TaskLogLinkProps): ReactElement {
  return (
    <button type="button" title="Show its log" className="link text-left" onClick={() => onShowLogs(run)}>
      {run.taskId}
    </button>
  );
}

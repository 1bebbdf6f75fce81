import type { ReactElement } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { TaskLogLink } from "@/execution/task-log-link";
import { FileLink } from "@/files/file-link";
import type { PipelineRunFragment } from "@/generated/graphql";
import { StateBadge } from "@/states/state-badge";
import { countOf } from "@/values/count";
import { StageTable } from "./stage-table";

interface PipelineRunProps extends Pick<ExecutionViewProps, "onShowLogs"> {
  run: PipelineRunFragment;
}

export function PipelineRun({ run, onShowLogs }: PipelineRunProps): ReactElement {
  const { id: taskRunId, taskId, path, attemptCount } = run.taskRun;
  const which = [...path, ...(attemptCount > 1 ? [`attempt ${run.attempt}`] : [])];
  return (
    <div>
      <div className="flex flex-wrap items-center gap-x-3 gap-y-1 px-4 pt-3 max-md:pb-3">
        <h3 className="min-w-0 font-semibold wrap-anywhere">
          <TaskLogLink taskId={taskId} taskRunId={taskRunId} onShowLogs={onShowLogs} />
        </h3>
        {run.state && <StateBadge state={run.state} />}
        <span className="line-clamp-3 text-xs wrap-anywhere text-muted">
          {[...which, `${run.mode} mode`].join(" · ")}
        </span>
      </div>
      <StageTable label={["Stages of", taskId, ...which].join(" ")} stages={run.stages} />
      {run.errorCount > 0 && <ErrorRecords run={run} />}
    </div>
  );
}

function ErrorRecords({ run }: { run: PipelineRunFragment }): ReactElement {
  const { errorCount, errorFile, errorFileCount, mode, state } = run;
  const coming = mode === "stream" ? "Their file is stored within ten seconds." : "Their file is stored when it ends.";
  return (
    <p className="flex flex-wrap items-start gap-x-3 gap-y-1 border-t px-4 py-2.5 text-[0.8125rem]">
      <span className="font-semibold text-bad tabular-nums">{countOf(errorCount, "error record")}</span>
      {errorFile === null ? (
        <span className="text-muted">{state === "RUNNING" ? coming : "It stopped before their file was stored."}</span>
      ) : (
        <FileLink uri={errorFile} />
      )}
      {errorFileCount > 1 && (
        <span className="text-muted">The latest of {errorFileCount.toLocaleString()} files. Outputs has them all.</span>
      )}
    </p>
  );
}

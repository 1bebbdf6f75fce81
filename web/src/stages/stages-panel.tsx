import type { ReactNode } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { useExecutionQuery } from "@/execution/use-execution-query";
import { PipelineRunsChangedDocument, PipelineRunsDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useHints } from "@/live/use-hints";
import { CountedPanel } from "@/outputs/counted-panel";
import { Notice } from "@/ui/notice";
import { Pager, usePaging } from "@/ui/pager";
import { PipelineRun } from "./pipeline-run";

/** Few, because the log is below them. */
const PAGE_SIZE = 3;

/** The counts of an execution's record pipelines. It is shown once one has started. */
export function StagesPanel({ execution, onShowLogs }: Omit<ExecutionViewProps, "onAction">): ReactNode {
  const { id, finished, version } = execution;
  const paging = usePaging({ id }, PAGE_SIZE);
  const { data, error, retry } = useExecutionQuery(PipelineRunsDocument, { id, ...paging.variables }, version);
  // Counts move while the execution's version stands still.
  useHints(finished ? null : PipelineRunsChangedDocument, retry, { executionId: id });
  const runs = data?.execution.pipelineRuns;

  if (error) return <Notice tone="bad">The counts of its stages could not be loaded. {describeError(error)}</Notice>;
  if (!runs || (runs.nodes.length === 0 && paging.offset === 0)) return null;
  return (
    <CountedPanel title="Stages">
      <div className="divide-y">
        {runs.nodes.map((run) => (
          <PipelineRun key={`${run.taskRun.id}.${run.attempt}`} run={run} onShowLogs={onShowLogs} />
        ))}
      </div>
      {(runs.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={runs} />}
    </CountedPanel>
  );
}

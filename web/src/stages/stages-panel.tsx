import { useEffect, useState, type ReactNode } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { useExecutionQuery } from "@/execution/use-execution-query";
import { PipelineRunsDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { CountedPanel } from "@/outputs/counted-panel";
import { Notice } from "@/ui/notice";
import { Pager, usePaging } from "@/ui/pager";
import { PipelineRun } from "./pipeline-run";

/** Few, because the log is below them. */
const PAGE_SIZE = 3;
const [BUSY_PACE, IDLE_PACE] = [1000, 5000];

/** The counts of an execution's record pipelines. It is shown once one has started. */
export function StagesPanel({ execution, onShowLogs }: Omit<ExecutionViewProps, "onAction">): ReactNode {
  const { id, finished, state, version } = execution;
  const paging = usePaging({ id }, PAGE_SIZE);
  // Counts move while the execution's version stands still.
  const [ticks, setTicks] = useState(0);
  const { data, error } = useExecutionQuery(PipelineRunsDocument, { id, ...paging.variables }, version + ticks);
  const runs = data?.execution.pipelineRuns;
  const isBusy = state === "RUNNING" || runs?.nodes.some((run) => run.state === "RUNNING");

  useEffect(() => {
    if (finished) return;
    const tick = (): void => setTicks((count) => (document.hidden ? count : count + 1));
    const timer = setInterval(tick, isBusy ? BUSY_PACE : IDLE_PACE);
    return () => clearInterval(timer);
  }, [finished, isBusy]);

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

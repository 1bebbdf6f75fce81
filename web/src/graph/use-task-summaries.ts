import { useMemo } from "react";
import { useExecutionQuery, type ExecutionQuery } from "@/execution/use-execution-query";
import { ExecutionTaskSummariesDocument, type LiveExecutionFragment } from "@/generated/graphql";
import type { Summary } from "./execution-details";

interface TaskSummaries extends Omit<ExecutionQuery<unknown>, "data"> {
  summaries?: ReadonlyMap<string, Summary>;
}

export function useTaskSummaries({ id, version }: LiveExecutionFragment): TaskSummaries {
  const { data, error, retry } = useExecutionQuery(ExecutionTaskSummariesDocument, { id }, version);
  const list = data?.execution.taskSummaries;
  const summaries = useMemo(() => list && new Map(list.map((summary) => [summary.taskId, summary])), [list]);
  return { summaries, error, retry };
}

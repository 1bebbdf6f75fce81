import { ExecutionCountDocument, type ExecutionFilter } from "@/generated/graphql";
import { useLiveQuery } from "@/live/use-live-query";

/** Counting millions of executions is slow, so it has a request of its own, at its own pace. Null asks for nothing. */
export function useExecutionCount(filter: ExecutionFilter | null): number | undefined {
  const { data } = useLiveQuery(ExecutionCountDocument, filter && { filter }, ["EXECUTIONS", "EDITS"]);
  return filter ? data?.executions.totalCount : undefined;
}

import { useEffect, useEffectEvent, useMemo, useState } from "react";
import { ExecutionTaskSummariesDocument, type LiveExecutionFragment } from "@/generated/graphql";
import { useLiveQuery } from "@/live/use-live-query";
import type { Summary } from "./execution-details";

/** A busy execution changes many times a second, and its summary is asked for no more often than this. */
const PACE_MS = 300;

interface TaskSummaries {
  summaries?: ReadonlyMap<string, Summary>;
  error: unknown;
  retry: () => Promise<unknown>;
}

/** Read again whenever the subscription brings a new `execution`, one request at a time. */
export function useTaskSummaries(execution: LiveExecutionFragment): TaskSummaries {
  const { latest, error, refetch } = useLiveQuery(ExecutionTaskSummariesDocument, { id: execution.id }, ["EXECUTIONS"]);
  const [readFor, setReadFor] = useState(execution);

  const read = useEffectEvent(async () => {
    await refetch().catch(() => undefined);
    setReadFor(execution);
  });
  const isStale = readFor !== execution;
  useEffect(() => {
    if (!isStale) return;
    const timer = setTimeout(() => void read(), PACE_MS);
    return () => clearTimeout(timer);
  }, [isStale, readFor]);

  const list = latest?.execution.taskSummaries;
  const summaries = useMemo(() => list && new Map(list.map((summary) => [summary.taskId, summary])), [list]);
  return { summaries, error, retry: refetch };
}

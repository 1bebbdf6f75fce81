import { useApolloClient } from "@apollo/client/react";
import { useEffect, useMemo, useRef, useSyncExternalStore } from "react";
import type { LogFilter } from "@/generated/graphql";
import { logSource } from "./log-source";
import { LogWindow, type LogView } from "./log-window";

interface LogChoice {
  executionId: string;
  finished: boolean;
  filter: LogFilter;
  /** Without one, the log opens on its end. */
  line: number | undefined;
}

export function useLog({ executionId, finished, filter, line }: LogChoice): [LogWindow, LogView] {
  const client = useApolloClient();
  const filterKey = JSON.stringify(filter);
  const log = useMemo(
    () => new LogWindow(logSource(client, executionId, JSON.parse(filterKey) as LogFilter)),
    [client, executionId, filterKey],
  );
  const wasFinished = useRef(finished);

  useEffect(() => () => log.close(), [log]);
  useEffect(() => log.open(line ?? "end"), [log, line]);
  useEffect(() => {
    if (wasFinished.current && !finished) log.resume();
    wasFinished.current = finished;
  }, [log, finished]);

  return [log, useSyncExternalStore(log.watch, log.snapshot, log.snapshot)];
}

import type { ApolloClient } from "@apollo/client";
import { LogPageDocument, LogsAppendedDocument, type LogBatchFragment, type LogFilter } from "@/generated/graphql";
import { describeError, errorCode } from "@/graphql/errors";
import { follow } from "@/graphql/follow";

const PAGE_LINES = 200;

const REFUSALS = ["FORBIDDEN", "NOT_FOUND", "BAD_USER_INPUT"];

export interface LogPage extends LogBatchFragment {
  /** Whether the execution had finished before the page was read. */
  finished: boolean;
  taskIds: string[];
}

export interface LogListener {
  onBatch: (batch: LogBatchFragment) => void;
  /** It broke or ended. */
  onStop: (why: "interrupted" | "ended") => void;
}

/** One execution's log under one filter. */
export interface LogSource {
  /** The lines before or after this one, the nearest first. Without one, from the end or the start. */
  read: (direction: "older" | "newer", from?: number) => Promise<LogPage>;
  /** Returns the function that stops it. */
  listen: (after: () => number, listener: LogListener) => () => void;
  /** Why asking again would be in vain, if it would. */
  refusal: (error: unknown) => string | undefined;
}

export function logSource(client: ApolloClient, executionId: string, filter: LogFilter): LogSource {
  const chosen = { executionId, filter };
  return {
    async read(direction, from) {
      const { data } = await client.query({
        query: LogPageDocument,
        variables: { ...chosen, first: PAGE_LINES, after: from?.toString(), newestFirst: direction === "older" },
        fetchPolicy: "no-cache",
        // A request that is already under way may have been answered before a restart.
        context: { queryDeduplication: false },
      });
      if (!data) throw new Error("The server sent no log.");
      return { ...data.execution.logs, finished: data.execution.finished };
    },
    listen: (after, { onBatch, onStop }) =>
      follow({
        subscribe: () =>
          client.subscribe({
            query: LogsAppendedDocument,
            variables: { ...chosen, after: String(after()) },
            fetchPolicy: "no-cache",
          }),
        onData: ({ logsAppended }) => onBatch(logsAppended),
        onInterrupted: () => onStop("interrupted"),
        onRefused: () => onStop("ended"),
        onEnded: () => {
          onStop("ended");
          return "done";
        },
      }),
    refusal: (error) => (REFUSALS.includes(errorCode(error) ?? "") ? describeError(error) : undefined),
  };
}

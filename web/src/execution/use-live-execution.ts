import { useApolloClient } from "@apollo/client/react";
import { useCallback, useEffect, useState } from "react";
import {
  ExecutionChangedDocument,
  ExecutionDocument,
  ExecutionVersionDocument,
  type LiveExecutionFragment,
} from "@/generated/graphql";
import { AFRESH } from "@/graphql/afresh";
import { follow } from "@/graphql/follow";
import { useChanges } from "@/live/changes";

interface Live {
  execution: LiveExecutionFragment;
  /** How often it has been seen to run again after finishing. Whatever stopped at its end starts over on a change. */
  restarts: number;
  interrupted: boolean;
  refusal?: unknown;
}

export interface LiveExecution extends Live {
  /** Picks up a change that was made to a finished execution, which has no subscription to bring it. */
  refresh: () => void;
}

function withAnswer(current: Live, execution: LiveExecutionFragment): Live {
  const { version, finished, endedAt } = current.execution;
  // A query and the subscription may overtake each other.
  if (execution.version < version) return current;
  const ranAgain = finished && (!execution.finished || execution.endedAt !== endedAt);
  return { ...current, execution, restarts: current.restarts + Number(ranAgain) };
}

/** Keeps a loaded execution up to date until it has finished, and again if it is restarted. */
export function useLiveExecution(loaded: LiveExecutionFragment): LiveExecution {
  const client = useApolloClient();
  const [live, setLive] = useState<Live>({ execution: loaded, restarts: 0, interrupted: false });
  const { id, finished, version, waitingFor } = live.execution;

  const load = useCallback(async () => {
    const { data } = await client.query({ query: ExecutionDocument, variables: { id }, ...AFRESH });
    if (data) setLive((current) => withAnswer(current, data.execution));
  }, [client, id]);
  const refresh = useCallback(() => void load().catch(() => undefined), [load]);

  useEffect(() => {
    if (finished) return;
    return follow({
      subscribe: () =>
        client.subscribe({ query: ExecutionChangedDocument, variables: { id }, fetchPolicy: "no-cache" }),
      onData: ({ executionChanged: execution }) =>
        setLive((current) => ({ ...withAnswer(current, execution), interrupted: false })),
      onInterrupted: () => {
        setLive((current) => ({ ...current, interrupted: true }));
        // A closed socket does not say why. Over HTTP an expired sign-in is noticed, and the page keeps
        // moving behind a proxy that lets no socket through.
        refresh();
      },
      onRefused: (refusal) => setLive((current) => ({ ...current, refusal })),
      onEnded: () => "resume",
    });
  }, [client, id, finished, refresh]);

  // Somebody else, or the retry of a parent, may restart it.
  useChanges(finished ? ["EXECUTIONS"] : [], async () => {
    const { data } = await client.query({ query: ExecutionVersionDocument, variables: { id }, ...AFRESH });
    if (data?.execution.version !== version) await load();
  });
  // Its place in a queue, and the limit, change with no change of its own.
  useChanges(waitingFor.some(({ position }) => position !== null) ? ["EXECUTIONS", "EDITS"] : [], load);

  return { ...live, interrupted: live.interrupted && !finished, refresh };
}

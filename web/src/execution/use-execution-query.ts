import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useEffectEvent, useRef, useState } from "react";
import { AFRESH } from "@/graphql/afresh";
import { isOutage } from "@/graphql/errors";
import { useChanges } from "@/live/changes";
import { paced, type Pacer } from "@/live/paced";

interface Answer<Data> {
  data?: Data;
  error?: unknown;
  /** The variables that `data` is for. */
  answered?: string;
}

export interface ExecutionQuery<Data> {
  /** The last answer that came, which may be for earlier variables. */
  data: Data | undefined;
  /** An outage is left out while `data` answers these very variables, so that it closes nothing on the page. */
  error: unknown;
  retry: () => Promise<void>;
}

/**
 * A query about one execution, asked again when its variables change or the execution's version does. One request is
 * under way at a time, and the one that follows is for the latest of both.
 */
export function useExecutionQuery<Data, Variables extends OperationVariables>(
  query: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  version: number,
): ExecutionQuery<Data> {
  const client = useApolloClient();
  const [answer, setAnswer] = useState<Answer<Data>>({});
  const asked = JSON.stringify(variables);
  const pacer = useRef<Pacer>(null);
  const lastAsked = useRef<string>(null);

  const ask = useEffectEvent(() =>
    client.query<Data, OperationVariables>({ query, variables, ...AFRESH }).then(
      ({ data }) => setAnswer({ data, answered: asked }),
      (error: unknown) => setAnswer((before) => ({ ...before, error })),
    ),
  );

  useEffect(() => {
    const stopped = new AbortController();
    pacer.current = paced(() => ask(), stopped.signal);
    return () => stopped.abort();
  }, []);

  useEffect(() => {
    if (lastAsked.current === asked) pacer.current?.soon();
    else pacer.current?.now();
    lastAsked.current = asked;
  }, [asked, version]);

  function retry(): Promise<void> {
    pacer.current?.now();
    return Promise.resolve();
  }
  // A finished execution has no next version to make up for a request that failed.
  useChanges(answer.error === undefined ? [] : ["EXECUTIONS"], retry);
  const stands = isOutage(answer.error) && answer.answered === asked;
  return { data: answer.data, error: stands ? undefined : answer.error, retry };
}

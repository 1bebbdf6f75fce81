import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { skipToken, useQuery } from "@apollo/client/react";
import { useState } from "react";
import { AFRESH } from "@/graphql/afresh";
import { isOutage } from "@/graphql/errors";
import { type Topic, useChanges } from "./changes";

export interface LiveQuery<Data> {
  /** The answer for these variables. It stays while the next is on its way. */
  data: Data | undefined;
  /** The last answer that came, whatever its variables, and even if a later request failed. */
  latest: Data | undefined;
  error: unknown;
  refetch: () => Promise<unknown>;
}

interface GuardedQuery<Data> extends LiveQuery<Data> {
  /** The error, unless it is only an outage and `latest` answers these very variables, so that the page can stay. */
  failure: unknown;
}

/** A query that is asked again after changes of these kinds. With null for its variables it asks for nothing. */
export function useLiveQuery<Data, Variables extends OperationVariables>(
  query: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables> | null,
  kinds: readonly Topic[],
): GuardedQuery<Data> {
  const options = variables ? { variables, ...AFRESH } : skipToken;
  const { data, previousData, error, refetch } = useQuery<Data, OperationVariables>(query, options);
  useChanges(variables ? kinds : [], () => refetch());
  const asked = JSON.stringify(variables);
  const [answered, setAnswered] = useState<string>();
  if (data && answered !== asked) setAnswered(asked);
  const failure = isOutage(error) && answered === asked ? undefined : error;
  const kept = !failure && answered === asked ? previousData : undefined;
  return { data: data ?? kept, latest: data ?? previousData, error, failure, refetch: () => refetch() };
}

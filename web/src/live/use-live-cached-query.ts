import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useApolloClient, useQuery } from "@apollo/client/react";
import { useChanges } from "./changes";
import type { LiveQuery } from "./use-live-query";

/**
 * A live query of what people edit, for pages with forms. It goes through the cache, so a mutation's answer shows at
 * once. A refresh that fails changes nothing on the page, so it can't close a dialog or take away what was typed.
 */
export function useLiveCachedQuery<Data, Variables extends OperationVariables>(
  query: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
): LiveQuery<Data> {
  const client = useApolloClient();
  const { data, previousData, error, refetch } = useQuery<Data, OperationVariables>(query, { variables });
  const context = { queryDeduplication: false, unprompted: true };
  useChanges(["EDITS"], () =>
    error
      ? refetch()
      : client.query<Data, OperationVariables>({ query, variables, context, fetchPolicy: "network-only" }),
  );
  return { data, latest: data ?? previousData, error, refetch: () => refetch() };
}

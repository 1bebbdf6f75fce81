import type { DocumentNode, OperationVariables } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useEffectEvent } from "react";
import { follow } from "@/graphql/follow";
import { paced } from "./paced";

/** Calls `refresh` after each event of a subscription that only one page needs. With null it follows nothing. */
export function useHints(
  subscription: DocumentNode | null,
  refresh: () => Promise<unknown>,
  variables: OperationVariables = {},
): void {
  const client = useApolloClient();
  const onHint = useEffectEvent(refresh);
  const asked = JSON.stringify(variables);

  useEffect(() => {
    if (!subscription) return;
    const stopped = new AbortController();
    const { soon } = paced(() => onHint(), stopped.signal);
    const stop = follow({
      subscribe: () =>
        client.subscribe({
          query: subscription,
          variables: JSON.parse(asked) as OperationVariables,
          fetchPolicy: "no-cache",
        }),
      onData: soon,
      onInterrupted: soon,
      onRefused: () => undefined,
      onEnded: () => "resume",
    });
    return () => {
      stop();
      stopped.abort();
    };
  }, [client, subscription, asked]);
}

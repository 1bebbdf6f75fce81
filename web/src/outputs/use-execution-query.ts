import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useEffect, useEffectEvent, useRef } from "react";
import type { LiveExecutionFragment } from "@/generated/graphql";
import { useLiveQuery, type LiveQuery } from "@/live/use-live-query";

/** A query that is live for as long as its execution can change what it answers. */
export function useExecutionQuery<Data, Variables extends OperationVariables>(
  { finished, state, endedAt }: Pick<LiveExecutionFragment, "finished" | "state" | "endedAt">,
  document: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
): LiveQuery<Data> {
  const query = useLiveQuery(document, variables, finished ? [] : ["EXECUTIONS"]);
  const ending = `${finished} ${state} ${endedAt}`;
  const seen = useRef(ending);
  const refresh = useEffectEvent(() => void query.refetch().catch(() => undefined));
  // Its end may be heard of before the tenant's last change is.
  useEffect(() => {
    if (seen.current !== ending && finished) refresh();
    seen.current = ending;
  }, [ending, finished]);
  return query;
}

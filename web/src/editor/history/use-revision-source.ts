import { useQuery } from "@apollo/client/react";
import { RevisionSourceDocument, type RevisionSourceQuery } from "@/generated/graphql";
import type { FlowKey } from "@/navigation/paths";

interface RevisionSource {
  found?: RevisionSourceQuery["flow"];
  error: unknown;
  refetch: () => unknown;
}

export function useRevisionSource({ namespace, flowId }: FlowKey, revision: number): RevisionSource {
  const variables = { namespace, flowId, revision };
  const { data, error, refetch } = useQuery(RevisionSourceDocument, { variables, fetchPolicy: "no-cache" });
  return { found: data?.flow, error, refetch };
}

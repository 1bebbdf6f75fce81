import type { ApolloClient } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useState } from "react";
import { NamespaceFilePathsDocument } from "@/generated/graphql";
import { useChanges } from "@/live/changes";

export interface FilePaths {
  /** Absent until they have first been loaded. */
  paths?: string[];
  error?: unknown;
  reload: () => void;
}

async function findPaths(client: ApolloClient, namespace: string, after?: string | null): Promise<string[]> {
  const variables = { namespace, after };
  const { data } = await client.query({ query: NamespaceFilePathsDocument, variables, fetchPolicy: "no-cache" });
  if (!data) throw new Error("The server gave no answer.");
  const { nodes, pageInfo } = data.namespaceFiles;
  const later = pageInfo.hasNextPage ? await findPaths(client, namespace, pageInfo.endCursor) : [];
  return [...nodes.map(({ path }) => path), ...later];
}

/** The paths of all a namespace's files. There are few enough for the tree and the search to work on the whole list. */
export function useFilePaths(namespace: string): FilePaths {
  const client = useApolloClient();
  const [found, setFound] = useState<Omit<FilePaths, "reload">>({});
  const [round, setRound] = useState(0);

  useEffect(() => {
    let superseded = false;
    findPaths(client, namespace).then(
      (paths) => superseded || setFound({ paths }),
      (error: unknown) => superseded || setFound({ error }),
    );
    return () => {
      superseded = true;
    };
  }, [client, namespace, round]);

  useChanges(["EDITS"], async () => {
    const paths = await findPaths(client, namespace);
    setFound({ paths });
  });

  return { ...found, reload: () => setRound((count) => count + 1) };
}

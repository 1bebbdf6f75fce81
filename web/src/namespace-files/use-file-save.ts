import { useApolloClient } from "@apollo/client/react";
import type { Draft } from "@/editor/use-draft";
import { useSaving, type Saving } from "@/editor/use-saving";
import { NamespaceFileDocument, WriteNamespaceFileDocument } from "@/generated/graphql";

export interface FileKey {
  namespace: string;
  path: string;
}

export function useFileSave(draft: Draft, { namespace, path }: FileKey): Saving {
  const client = useApolloClient();
  const saving = useSaving(draft, {
    async send(content, baseVersion) {
      const variables = { namespace, path, content, baseVersion };
      const { data } = await client.mutate({ mutation: WriteNamespaceFileDocument, variables });
      if (!data) throw new Error("The server gave no answer.");
      const namespaceFile = data.writeNamespaceFile;
      client.writeQuery({ query: NamespaceFileDocument, variables: { namespace, path }, data: { namespaceFile } });
      return namespaceFile.version;
    },
  });
  return draft.dirty ? saving : { ...saving, failure: undefined, save: () => Promise.resolve(false) };
}

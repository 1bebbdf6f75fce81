import type { ApolloClient } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useState } from "react";
import {
  EditorLanguageDocument,
  KeyNamesDocument,
  SecretNamesDocument,
  VariableNamesDocument,
} from "@/generated/graphql";
import type { Assistant } from "./assist";
import type { LookUp } from "./assist/language";
import type { Catalogue } from "./assist/languages";
import type { SourceKind } from "./use-validation";

/** Somebody is typing: a refusal only means that there is nothing to offer. */
const QUIETLY = { fetchPolicy: "no-cache", context: { unprompted: true } } as const;

/** It is large and never changes, so it is fetched once and kept out of Apollo's cache. */
const catalogues = new WeakMap<ApolloClient, Catalogue>();

async function catalogueOf(client: ApolloClient): Promise<Catalogue> {
  const known = catalogues.get(client);
  if (known) return known;
  const { data } = await client.query({ query: EditorLanguageDocument, ...QUIETLY });
  if (!data) throw new Error("The server gave no answer.");
  catalogues.set(client, data.catalogue);
  return data.catalogue;
}

async function namesIn(client: ApolloClient, ...[what, namespace]: Parameters<LookUp>): ReturnType<LookUp> {
  if (what === "variables") {
    const { data } = await client.query({ query: VariableNamesDocument, variables: { id: namespace }, ...QUIETLY });
    return data?.namespace.settings?.variables.map(({ name }) => name) ?? [];
  }
  const query = what === "keys" ? KeyNamesDocument : SecretNamesDocument;
  const { data } = await client.query({ query, variables: { namespace }, ...QUIETLY });
  return [...new Set(data?.names.nodes.map(({ key }) => key))];
}

/** Completion and hover, once they have loaded. The editor works without them. */
export function useAssistant(kind: SourceKind, testedSource?: string): Assistant | undefined {
  const client = useApolloClient();
  const [assistant, setAssistant] = useState<Assistant>();

  useEffect(() => {
    const lookUp: LookUp = (...question) => namesIn(client, ...question).catch(() => []);
    Promise.all([import("./assist"), catalogueOf(client)]).then(
      ([{ createAssistant, languageOf }, catalogue]) =>
        setAssistant(createAssistant(languageOf(catalogue, kind, testedSource), lookUp)),
      () => undefined,
    );
  }, [client, kind, testedSource]);

  return assistant;
}

import type { ApolloClient } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import type { JsonSchema } from "@millrace/core";
import { useEffect, useState } from "react";
import {
  EditorLanguageDocument,
  KeyNamesDocument,
  SecretNamesDocument,
  VariableNamesDocument,
} from "@/generated/graphql";
import type { Assistant } from "./assist";
import type { Language, LookUp } from "./assist/language";
import type { SourceKind } from "./use-validation";

/** Somebody is typing: a refusal only means that there is nothing to offer. */
const QUIETLY = { fetchPolicy: "no-cache", context: { unprompted: true } } as const;

const TEMPLATE_PROPERTIES = ["id", "namespace", "description", "tasks", "errors", "finally"];

/** It is large and never changes, so it is fetched once and kept out of Apollo's cache. */
const languages = new WeakMap<ApolloClient, Language>();

async function languageOf(client: ApolloClient): Promise<Language> {
  const known = languages.get(client);
  if (known) return known;
  const { data } = await client.query({ query: EditorLanguageDocument, ...QUIETLY });
  if (!data) throw new Error("The server gave no answer.");
  const { flowSchema, entries, expressionWords } = data.catalogue;
  const language = { schema: flowSchema as JsonSchema, entries, words: expressionWords };
  languages.set(client, language);
  return language;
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

function forTemplates({ schema, ...rest }: Language): Language {
  const kept = Object.entries(schema.properties ?? {}).filter(([name]) => TEMPLATE_PROPERTIES.includes(name));
  return { ...rest, schema: { ...schema, properties: Object.fromEntries(kept) } };
}

/** Completion and hover, once they have loaded. The editor works without them. */
export function useAssistant(kind: SourceKind): Assistant | undefined {
  const client = useApolloClient();
  const [assistant, setAssistant] = useState<Assistant>();

  useEffect(() => {
    if (kind === "settings" || kind === "suite") return;
    const lookUp: LookUp = (...question) => namesIn(client, ...question).catch(() => []);
    Promise.all([import("./assist"), languageOf(client)]).then(
      ([{ createAssistant }, language]) =>
        setAssistant(createAssistant(kind === "template" ? forTemplates(language) : language, lookUp)),
      () => undefined,
    );
  }, [client, kind]);

  return assistant;
}

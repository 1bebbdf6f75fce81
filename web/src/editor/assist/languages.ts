import type { JsonSchema } from "@millrace/core";
import type { EditorLanguageQuery } from "@/generated/graphql";
import type { SourceKind } from "../use-validation";
import type { Language } from "./language";
import { readOutline } from "./outline";

export type Catalogue = EditorLanguageQuery["catalogue"];

const TEMPLATE_PROPERTIES = ["id", "namespace", "description", "tasks", "errors", "finally"];

export function languageOf(catalogue: Catalogue, kind: SourceKind, testedSource?: string): Language {
  return {
    schema: schemaOf(catalogue, kind),
    entries: catalogue.entries,
    words: catalogue.expressionWords,
    testedFlow: testedSource === undefined ? undefined : readOutline(testedSource),
  };
}

function schemaOf({ flowSchema, testSuiteSchema, settingsSchema }: Catalogue, kind: SourceKind): JsonSchema {
  const flow = flowSchema as JsonSchema;
  switch (kind) {
    case "flow":
      return flow;
    case "suite":
      return testSuiteSchema as JsonSchema;
    case "template": {
      const kept = Object.entries(flow.properties ?? {}).filter(([name]) => TEMPLATE_PROPERTIES.includes(name));
      return { ...flow, properties: Object.fromEntries(kept) };
    }
    case "settings": {
      // Plugin defaults name task types, which only the flow's schema defines.
      const settings = settingsSchema as JsonSchema;
      return { ...settings, definitions: { ...flow.definitions, ...settings.definitions } };
    }
  }
}

export { type CatalogueEntry, catalogueEntries, ENTRY_KINDS, type EntryExample } from "./entries.ts";
export { flowJsonSchema, type JsonSchema, settingsJsonSchema, testSuiteJsonSchema } from "./json-schema.ts";
export { describeProperties, type PropertyDescription } from "./properties.ts";
export { type ExpressionWord, expressionWords, WORD_KINDS } from "./vocabulary.ts";

import {
  type CatalogueEntry,
  ENTRY_KINDS,
  type EntryExample,
  type ExpressionWord,
  type PropertyDescription,
  WORD_KINDS,
} from "@millrace/core";
import { type Catalogue, getCatalogue } from "@millrace/services";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";

const EntryKind = builder.enumType("CatalogueKind", {
  description: "Where in a flow a type belongs.",
  values: ENTRY_KINDS,
});
const WordKind = builder.enumType("ExpressionWordKind", {
  description: "Where in a template a name belongs.",
  values: WORD_KINDS,
});

const Property = builder.objectRef<PropertyDescription>("CatalogueProperty").implement({
  description: "A property or an output.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "One inside a map has the map's name and a dot before it." }),
    type: t.exposeString("type", { description: "In words, or as a list of choices." }),
    required: t.exposeBoolean("required", { description: "Whether it must be there." }),
    default: t.exposeString("default", { nullable: true, description: "Only if it is a single value." }),
    description: t.exposeString("description", { nullable: true, description: "In Markdown." }),
  }),
});

const Example = builder.objectRef<EntryExample>("CatalogueExample").implement({
  description: "One use of a type.",
  fields: (t) => ({
    title: t.exposeString("title", { description: "What it does." }),
    yaml: t.exposeString("yaml", { description: "Under the property that it belongs in, such as `tasks`." }),
  }),
});

const Entry = builder.objectRef<CatalogueEntry>("CatalogueEntry").implement({
  description: "Something that a flow can name in a `type`.",
  fields: (t) => ({
    kind: t.expose("kind", { type: EntryKind, description: "Where it belongs." }),
    type: t.exposeString("type", { description: "Its short, current name." }),
    aliases: t.exposeStringList("aliases", { description: "The other ways to write it." }),
    plugin: t.exposeString("plugin", {
      nullable: true,
      description: "The package that it is from. Null for Millrace's own.",
    }),
    summary: t.exposeString("summary", { description: "In Markdown." }),
    properties: t.expose("properties", { type: [Property], description: "Beside those of every task or trigger." }),
    outputs: t.expose("outputs", { type: [Property], description: "Templates see a trigger's as `trigger`." }),
    examples: t.expose("examples", { type: [Example], description: "To paste into a flow." }),
  }),
});

const Word = builder.objectRef<ExpressionWord>("ExpressionWord").implement({
  description: "A name that a template can use.",
  fields: (t) => ({
    kind: t.expose("kind", { type: WordKind, description: "Where it belongs." }),
    name: t.exposeString("name", { description: "A variable's field has the variable's name and a dot before it." }),
    signature: t.exposeString("signature", { nullable: true, description: "With `?` after what may be left out." }),
    description: t.exposeString("description", { nullable: true, description: "In Markdown." }),
  }),
});

const CatalogueType = builder.objectRef<Catalogue>("Catalogue").implement({
  description: "What can be written in a flow.",
  fields: (t) => ({
    entries: t.expose("entries", {
      type: [Entry],
      description: "Every type, by kind.",
      extensions: costs({ items: 200 }),
    }),
    flowProperties: t.expose("flowProperties", { type: [Property], description: "Those of the flow itself." }),
    taskProperties: t.expose("taskProperties", { type: [Property], description: "Those that every task has." }),
    triggerProperties: t.expose("triggerProperties", {
      type: [Property],
      description: "Those that every trigger has.",
    }),
    expressionWords: t.expose("expressionWords", { type: [Word], description: "What templates can use." }),
    flowSchema: t.field({
      type: "JSON",
      description: "The JSON Schema of a flow, in draft 7.",
      extensions: costs({ share: 10 }),
      resolve: ({ flowSchema }) => flowSchema,
    }),
    testSuiteSchema: t.field({
      type: "JSON",
      description: "The JSON Schema of a test suite, in draft 7.",
      extensions: costs({ share: 100 }),
      resolve: ({ testSuiteSchema }) => testSuiteSchema,
    }),
    settingsSchema: t.field({
      type: "JSON",
      description: "The JSON Schema of a namespace's settings, in draft 7.",
      extensions: costs({ share: 100 }),
      resolve: ({ settingsSchema }) => settingsSchema,
    }),
  }),
});

builder.queryField("catalogue", (t) =>
  t.field({
    type: CatalogueType,
    description: "The same for every caller, until the server is started again.",

    // It is hundreds of kilobytes, which an alias would repeat.
    extensions: costs({ share: 10 }),
    resolve: async (_, _args, { app, actor }) => getCatalogue(app, await actor()),
  }),
);

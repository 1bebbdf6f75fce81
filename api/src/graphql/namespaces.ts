import type { InheritedVariable } from "@millrace/core";
import {
  createNamespace,
  deleteNamespace,
  getNamespace,
  getNamespaceSettings,
  type InheritedDefault,
  listNamespaces,
  may,
  permissionsIn,
  type ShownNamespace,
  type ShownSettings,
  updateNamespace,
  validateNamespaceSettings,
} from "@millrace/services";
import { builder } from "./builder.ts";
import { costs, READS_DIRECTORY } from "./costs.ts";
import { DiagnosticType } from "./flow-types.ts";
import { PERMISSIONS_DESCRIPTION } from "./permissions.ts";

const ORIGIN = { description: "The namespace that sets it: this one, or one above." };
const SOURCE = "YAML with any of description, variables, pluginDefaults and allowedNamespaces.";

const Variable = builder.objectRef<InheritedVariable>("NamespaceVariable").implement({
  description: "A value that a namespace's settings give to its flows.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "With dots for the maps that it is inside." }),
    value: t.field({
      type: "JSON",
      nullable: true,
      description: "That of the nearest namespace that sets it.",
      resolve: ({ value }) => value,
    }),
    namespace: t.exposeString("namespace", ORIGIN),
  }),
});

const PluginDefault = builder.objectRef<InheritedDefault>("PluginDefault").implement({
  description: "Properties that a namespace's settings give to tasks of one type.",
  fields: (t) => ({
    type: t.exposeString("type", { description: "The type that it is for, or the start of several." }),
    values: t.field({ type: "JSON", description: "By property.", resolve: ({ values }) => values }),
    forced: t.exposeBoolean("forced", { description: "Whether they win over what a task sets for itself." }),
    namespace: t.exposeString("namespace", ORIGIN),
  }),
});

const Settings = builder.objectRef<ShownSettings>("NamespaceSettings").implement({
  description: "A namespace's own settings as they were written, and all that applies to it.",
  fields: (t) => ({
    source: t.exposeString("source", { description: SOURCE }),
    revision: t.exposeInt("revision", { description: "0 if it has no settings of its own." }),
    savedAt: t.expose("savedAt", { type: "DateTime", nullable: true }),
    savedBy: t.exposeString("savedBy", { nullable: true }),
    variables: t.expose("variables", { type: [Variable], description: "Own and inherited, as flows see them." }),
    pluginDefaults: t.expose("pluginDefaults", {
      type: [PluginDefault],
      description: "Own and inherited, nearest first.",
    }),
    allowedNamespaces: t.exposeStringList("allowedNamespaces", {
      nullable: true,
      description: "Those whose flows may reach into this one. Null if all may.",
    }),
    allowedNamespacesFrom: t.exposeString("allowedNamespacesFrom", { ...ORIGIN, nullable: true }),
  }),
});

export const Namespace = builder.objectRef<ShownNamespace>("Namespace").implement({
  description: "A home for flows, files, keys and secrets. Dots nest it: `shop.eu` is below `shop`.",
  fields: (t) => ({
    id: t.exposeID("id"),
    description: t.exposeString("description", { nullable: true, description: "Null without namespace:read." }),
    permissions: t.stringList({
      description: PERMISSIONS_DESCRIPTION,
      resolve: async ({ id }, _, { actor }) => permissionsIn(await actor(), id),
    }),
    settings: t.field({
      type: Settings,
      nullable: true,
      description: "Null without namespace:read.",

      // They may hold thousands of values.
      extensions: costs({ weight: 5000 }),
      resolve: async ({ id }, _, { app, actor }) =>
        may(await actor(), "namespace:read", id) ? getNamespaceSettings(app, await actor(), id) : null,
    }),
  }),
});

builder.queryFields((t) => ({
  namespaces: t.field({
    type: [Namespace],
    description: "Those in which the caller has any permission, by id.",
    extensions: costs({ ...READS_DIRECTORY, items: 100 }),
    resolve: async (_, _args, { app, actor }) => listNamespaces(app, await actor()),
  }),
  namespace: t.field({
    type: Namespace,
    description: "One namespace, with its settings.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => getNamespace(app, await actor(), id),
  }),
  validateNamespaceSettings: t.field({
    type: [DiagnosticType],
    description: "What saving these settings would find wrong with them.",
    args: { source: t.arg.string({ required: true, description: SOURCE }) },
    resolve: async (_, { source }, { app, actor }) => validateNamespaceSettings(app, await actor(), source),
  }),
}));

builder.mutationFields((t) => ({
  createNamespace: t.field({
    type: Namespace,
    description: "Creates those above it too. A CONFLICT if it exists.",
    args: { id: t.arg.id({ required: true }), source: t.arg.string({ description: SOURCE }) },
    resolve: async (_, { id, source }, { app, actor }) => createNamespace(app, await actor(), id, source ?? undefined),
  }),
  updateNamespace: t.field({
    type: Namespace,
    description: "Replaces its settings, and makes the caller their author. Executions keep those they started with.",
    args: {
      id: t.arg.id({ required: true }),
      source: t.arg.string({ required: true, description: SOURCE }),
      baseRevision: t.arg.int({ description: "A CONFLICT unless this is the revision that its settings are at." }),
    },
    resolve: async (_, { id, source, baseRevision }, { app, actor }) =>
      updateNamespace(app, await actor(), id, source, baseRevision ?? undefined),
  }),
  deleteNamespace: t.boolean({
    description: "A CONFLICT if it holds flows, templates, keys, secrets or other namespaces.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => deleteNamespace(app, await actor(), id).then(() => true),
  }),
}));

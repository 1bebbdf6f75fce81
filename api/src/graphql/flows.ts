import {
  deleteFlow,
  getFlow,
  listExampleFlows,
  listFlows,
  pageRevisions,
  readsSources,
  saveFlow,
  takeOverFlow,
  validateFlow,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { connection, countedConnection, pageArgs } from "./connections.ts";
import { costs } from "./costs.ts";
import { DiagnosticType, ExampleFlowType, FlowRevision } from "./flow-types.ts";
import { FlowType } from "./refs.ts";

const FlowFilter = builder.inputType("FlowFilter", {
  description: "A flow must match all that is given.",
  fields: (t) => ({
    namespace: t.string({ description: "This namespace and those below it." }),
    search: t.string({ description: "Part of the id, the namespace or the description, in any case." }),
    labels: t.field({ type: "JSON", description: "A map of key to value. It must have all of these." }),
    disabled: t.boolean({ description: "True for only those that are disabled, and false for none of them." }),
  }),
});

const FlowConnection = countedConnection("FlowConnection", FlowType);

const FlowRevisionConnection = connection("FlowRevisionConnection", FlowRevision);

const keyArgs = builder.args((t) => ({
  namespace: t.string({ required: true, description: "The flow's namespace." }),
  flowId: t.string({ required: true, description: "The flow's id." }),
}));

builder.queryFields((t) => ({
  flow: t.field({
    type: FlowType,
    description: "The latest revision, unless one is named.",
    args: {
      namespace: t.arg.string({ required: true }),
      flowId: t.arg.string({ required: true }),
      revision: t.arg.int({ description: "By default, the latest." }),
    },
    resolve: async (_, { revision, ...key }, { app, actor }) => getFlow(app, await actor(), key, revision ?? undefined),
  }),
  flows: t.field({
    type: FlowConnection,
    description: "By namespace, then id.",
    args: { filter: t.arg({ type: FlowFilter }), ...pageArgs },

    // It may compile every flow of the tenant.
    extensions: costs({ share: 20, when: ({ filter }) => readsSources(filter ?? {}) }),
    resolve: async (_, { filter, ...page }, { app, actor }) =>
      listFlows(app, await actor(), withoutNulls(filter ?? {}), page),
  }),
  flowRevisions: t.field({
    type: FlowRevisionConnection,
    description: "Newest first, also of a flow that has been deleted.",
    args: { ...keyArgs, ...pageArgs },
    resolve: async (_, { namespace, flowId, ...page }, { app, actor }) =>
      pageRevisions(app, await actor(), { namespace, flowId }, page),
  }),
  exampleFlows: t.field({
    type: [ExampleFlowType],
    description:
      "Flows that work offline, to start from. They are in a namespace where the caller may save, if there is one.",
    resolve: async (_, _args, { app, actor }) => listExampleFlows(app, await actor()),
  }),
  validateFlow: t.field({
    type: [DiagnosticType],
    description: "What saving this flow would find wrong with it. It saves nothing.",
    args: { source: t.arg.string({ required: true, description: "Its YAML." }) },
    resolve: async (_, { source }, { app, actor }) => validateFlow(app, await actor(), source),
  }),
}));

builder.mutationField("saveFlow", (t) =>
  t.field({
    type: FlowType,
    description: "Creates the flow, and its namespace if need be, or adds a revision. The same source again adds none.",
    args: {
      source: t.arg.string({ required: true, description: "YAML, whose `namespace` and `id` say which flow it is." }),
      baseRevision: t.arg.int({ description: "A CONFLICT unless this is the latest revision, or 0 for a new flow." }),
    },
    resolve: async (_, { source, baseRevision }, { app, actor }) =>
      saveFlow(app, await actor(), source, baseRevision ?? undefined),
  }),
);

builder.mutationField("takeOverFlow", (t) =>
  t.field({
    type: FlowType,
    description: "Saves the same source as a new revision, so that the flow runs with the caller's permissions.",
    args: {
      namespace: t.arg.string({ required: true }),
      flowId: t.arg.string({ required: true }),
      revision: t.arg.int({ required: true, description: "A CONFLICT unless this is the latest revision." }),
    },
    resolve: async (_, key, { app, actor }) => takeOverFlow(app, await actor(), key),
  }),
);

builder.mutationField("deleteFlow", (t) =>
  t.boolean({
    description:
      "Removes the flow, its triggers and its backfills. Its revisions and executions stay. A CONFLICT while an execution has not ended.",
    args: keyArgs,
    resolve: async (_, key, { app, actor }) => {
      await deleteFlow(app, await actor(), key);
      return true;
    },
  }),
);

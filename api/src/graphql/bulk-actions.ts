import {
  actOnExecutions,
  BULK_ACTIONS,
  type BulkReport,
  type ExecutionSelection,
  MAX_SELECTION,
  selectExecutions,
  setFlowDisabled,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";
import { ExecutionFilter } from "./executions.ts";
import { FlowType } from "./refs.ts";

const BulkAction = builder.enumType("BulkAction", {
  description: "What can be done to many executions at once. DELETE takes finished ones, with their logs and files.",
  values: BULK_ACTIONS,
});

const Offer = builder.objectRef<ExecutionSelection["offers"][number]>("BulkOffer").implement({
  description: "An action that suits some of a selection.",
  fields: (t) => ({
    action: t.expose("action", { type: BulkAction, description: "The action." }),
    count: t.exposeInt("count", { description: "How many are in a state for it, where the caller may do it." }),
  }),
});

const Selection = builder.objectRef<ExecutionSelection>("ExecutionSelection").implement({
  description: "Executions to act on together.",
  fields: (t) => ({
    ids: t.exposeIDList("ids", { description: `The newest that match, at most ${MAX_SELECTION}.` }),
    hasMore: t.exposeBoolean("hasMore", { description: "Whether older ones match too." }),
    offers: t.expose("offers", { type: [Offer], description: "What the caller could do to at least one of them." }),
  }),
});

const Refusal = builder.objectRef<BulkReport["refused"][number]>("BulkRefusal").implement({
  description: "An execution that was left as it was.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "The execution." }),
    reason: t.exposeString("reason", { description: "What the action would have answered for it alone." }),
  }),
});

const Report = builder.objectRef<BulkReport>("BulkReport").implement({
  description: "What came of an action on many executions.",
  fields: (t) => ({
    done: t.exposeIDList("done", { description: "The executions that it was done to." }),
    refused: t.expose("refused", { type: [Refusal], description: "The others." }),
  }),
});

const selection = builder.args((t) => ({
  filter: t.field({ type: ExecutionFilter, required: true, description: "Name them by `ids`, or by anything else." }),
}));

builder.queryField("executionSelection", (t) =>
  t.field({
    type: Selection,
    description: "What actOnExecutions would act on, and which actions are worth asking for.",
    args: selection,
    extensions: costs({ share: 4 }),
    resolve: async (_, { filter }, { app, actor }) => selectExecutions(app, await actor(), withoutNulls(filter)),
  }),
);

builder.mutationFields((t) => ({
  actOnExecutions: t.field({
    type: Report,
    description: `Checks, does and audits it for each, oldest first. If over ${MAX_SELECTION} match, nothing is done.`,
    args: {
      ...selection,
      action: t.arg({ type: BulkAction, required: true, description: "What to do to each." }),
      labels: t.arg({ type: "JSON", description: "For LABEL: those to add or change." }),
      remove: t.arg.stringList({ description: "For LABEL: the keys of those to remove." }),
    },
    extensions: costs({ share: 4 }),
    resolve: async (_, { filter, ...request }, { app, actor }) =>
      actOnExecutions(app, await actor(), { ...withoutNulls(request), filter: withoutNulls(filter) }),
  }),
  setFlowDisabled: t.field({
    type: FlowType,
    description: "Saves a revision that differs only in `disabled`, unless it is so already. The caller is its author.",
    args: {
      namespace: t.arg.string({ required: true, description: "The flow's namespace." }),
      flowId: t.arg.string({ required: true, description: "The flow's id." }),
      disabled: t.arg.boolean({ required: true, description: "A disabled flow can't be started by anything." }),
    },

    // It compiles a source that the query does not hold.
    extensions: costs({ share: 20 }),
    resolve: async (_, { disabled, ...key }, { app, actor }) => setFlowDisabled(app, await actor(), key, disabled),
  }),
}));

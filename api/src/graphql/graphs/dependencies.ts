import { type Dependencies, type DependentFlow, listDependencies } from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder } from "../builder.ts";
import { costs } from "../costs.ts";

const Kind = builder.enumType("FlowLinkKind", {
  description: "What makes one flow lead to another: a Subflow task, a ForEachItem task or a flow trigger.",
  values: ["SUBFLOW", "FOR_EACH_ITEM", "TRIGGER"] as const,
});

const LinkedFlow = builder.objectRef<DependentFlow>("LinkedFlow").implement({
  description: "One end of a link between flows.",
  fields: (t) => ({
    key: t.exposeString("id", { description: "`namespace/flowId`, or `namespace/*`." }),
    namespace: t.exposeString("namespace", { description: "Its namespace." }),
    flowId: t.exposeString("flowId", { nullable: true, description: "Null for any flow of the namespace." }),
    missing: t.exposeBoolean("missing", { description: "Whether it is named but does not exist." }),
  }),
});

const Link = builder.objectRef<Dependencies["links"][number]>("FlowLink").implement({
  description: "An execution of one flow leads to an execution of another.",
  fields: (t) => ({
    kind: t.expose("kind", { type: Kind, description: "How." }),
    from: t.exposeString("from", { description: "The key of the flow that runs first." }),
    to: t.exposeString("to", { description: "The key of the flow that is started." }),
    via: t.exposeString("via", { description: "The id of the task in `from`, or of the trigger in `to`." }),
  }),
});

const DependenciesType = builder.objectRef<Dependencies>("FlowDependencies").implement({
  description: "The links that the latest revisions write out, between flows that the caller may read.",
  fields: (t) => ({
    flows: t.expose("flows", { type: [LinkedFlow], description: "The ends of the links." }),
    links: t.expose("links", { type: [Link], description: "At most 1,000.", extensions: costs({ items: 1000 }) }),
    unread: t.exposeInt("unread", {
      description: "How many flows the server has yet to read. It reads up to 250 a request, so ask again until 0.",
    }),
    truncated: t.exposeBoolean("truncated", {
      description: "Whether there are more than 1,000 links, or too many flows to read: 10,000.",
    }),
  }),
});

builder.queryField("flowDependencies", (t) =>
  t.field({
    type: DependenciesType,
    description: "Which flows start which.",
    args: {
      namespace: t.arg.string({ description: "Only links with an end in this namespace or below it." }),
      flowId: t.arg.string({ description: "With `namespace`: all that leads to this flow, and all that it leads to." }),
    },

    // It may compile hundreds of flows.
    extensions: costs({ share: 4 }),
    resolve: async (_, scope, { app, actor }) => listDependencies(app, await actor(), withoutNulls(scope)),
  }),
);

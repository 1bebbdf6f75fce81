import { CHANGE_KINDS, followInstance, followAllLogs, followStages, followTenant } from "@millrace/services";
import { builder } from "./builder.ts";
import { stream } from "./stream.ts";

const ChangeKind = builder.enumType("ChangeKind", {
  description: "EXECUTIONS: one that the caller can see has moved. EDITS: somebody has changed anything else.",
  values: CHANGE_KINDS,
});

builder.subscriptionField("tenantChanged", (t) =>
  t.field({
    type: [ChangeKind],
    description:
      "What may be worth reading again, at most twice a second. It names every kind at first, and twice a minute.",
    subscribe: (_, _args, context) =>
      stream(context, undefined, (actor, signal) => followTenant(context.app, actor, signal)),
    resolve: (kinds) => kinds,
  }),
);

builder.subscriptionField("logsChanged", (t) =>
  t.field({
    type: "DateTime",
    description: "When `searchLogs` may find more: at first, after new lines at most once a second, and now and then.",
    subscribe: (_, _args, context) =>
      stream(context, undefined, (actor, signal) => followAllLogs(context.app, actor, signal)),
    resolve: (at) => at,
  }),
);

builder.subscriptionField("pipelineRunsChanged", (t) =>
  t.field({
    type: "DateTime",
    description: "When an execution's `pipelineRuns` may have other counts: at first, then at most once a second.",
    args: { executionId: t.arg.id({ required: true }) },
    subscribe: (_, { executionId }, context) =>
      stream(context, executionId, (actor, signal) => followStages(context.app, actor, executionId, signal)),
    resolve: (at) => at,
  }),
);

builder.subscriptionField("instanceChanged", (t) =>
  t.field({
    type: "DateTime",
    description: "Operators only. When `instanceStatus` may differ: at first, then at most once a second.",
    subscribe: async (_, _args, context) => {
      const person = await context.person();
      return stream(context, undefined, (_actor, signal) => followInstance(context.app, person, signal));
    },
    resolve: (at) => at,
  }),
);

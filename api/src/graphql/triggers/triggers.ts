import { TRIGGER_KINDS, type TriggerKind } from "@millrace/core";
import {
  getExecution,
  getTrigger,
  listTriggers,
  ServiceError,
  type ShownTrigger,
  switchTrigger,
  visibleProblem,
} from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder } from "../builder.ts";
import { countedConnection, pageArgs } from "../connections.ts";
import { ExecutionType } from "../refs.ts";

const Kind = builder.enumType("TriggerKind", {
  description: "How a trigger learns that it is time to start its flow.",
  values: Object.fromEntries(TRIGGER_KINDS.map((value: TriggerKind) => [value.toUpperCase(), { value }])),
});
const Status = builder.enumType("TriggerStatus", {
  values: ["ON", "OFF", "DISABLED"] as const,
  description: "DISABLED is by the flow's source, and OFF by a person or by `stopAfter`.",
});

/** Each kind adds its own fields. */
export const TriggerType = builder.objectRef<ShownTrigger>("Trigger").implement({
  description: "What starts a flow with nobody asking: a schedule, a webhook, an event.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    flowId: t.exposeString("flowId"),
    triggerId: t.exposeString("triggerId"),
    type: t.exposeString("type", { description: "Such as core.trigger.Schedule." }),
    kind: t.expose("kind", {
      type: Kind,
      description: "It says which of `schedule`, `webhook`, `upstream` and `watch` is set.",
    }),
    description: t.string({ nullable: true, resolve: ({ armed }) => armed?.trigger.description }),
    status: t.expose("status", { type: Status }),
    stoppedBy: t.exposeString("stoppedBy", {
      nullable: true,
      description: 'Who turned it off: an email, or "execution ID" if `stopAfter` did.',
    }),
    command: t.exposeString("handle", { nullable: true, description: "Its slash command." }),
    lastFiredAt: t.expose("lastFiredAt", {
      type: "DateTime",
      nullable: true,
      description: "When it last started its flow.",
    }),
    lastExecution: t.field({
      type: ExecutionType,
      nullable: true,
      description: "Null also once that has been purged, or if the caller may not see it.",
      resolve: async ({ lastExecutionId }, _, { app, actor }) =>
        lastExecutionId === null ? null : getExecution(app, await actor(), lastExecutionId).catch(unlessMissing),
    }),
    problem: t.string({
      nullable: true,
      description: "Why it last failed to start its flow. A later start clears it, and so does saving the flow.",
      resolve: async (trigger, _, { actor }) => visibleProblem(await actor(), trigger),
    }),
    problemAt: t.expose("problemAt", { type: "DateTime", nullable: true, description: "When `problem` came up." }),
  }),
});

function unlessMissing(error: unknown): null {
  if (error instanceof ServiceError && error.code === "NOT_FOUND") return null;
  throw error;
}

export const triggerArgs = builder.args((t) => ({
  namespace: t.string({ required: true }),
  flowId: t.string({ required: true }),
  triggerId: t.string({ required: true }),
}));

const Filter = builder.inputType("TriggerFilter", {
  description: "A trigger must match all that is given.",
  fields: (t) => ({
    namespace: t.string({ description: "With flowId, this very namespace. Without, those below it too." }),
    flowId: t.string(),
    kinds: t.field({ type: [Kind], description: "Those of any of these kinds." }),
    hasProblem: t.boolean({ description: "True for only those that last failed to start their flow." }),
  }),
});

const TriggerConnection = countedConnection("TriggerConnection", TriggerType);

builder.queryFields((t) => ({
  trigger: t.field({
    type: TriggerType,
    description: "One trigger of a flow's latest revision.",
    args: triggerArgs,
    resolve: async (_, key, { app, actor }) => getTrigger(app, await actor(), key),
  }),
  triggers: t.field({
    type: TriggerConnection,
    description: "By namespace, flow and id.",
    args: { filter: t.arg({ type: Filter }), ...pageArgs },
    resolve: async (_, { filter, ...page }, { app, actor }) =>
      listTriggers(app, await actor(), withoutNulls(filter ?? {}), page),
  }),
}));

builder.mutationField("switchTrigger", (t) =>
  t.field({
    type: TriggerType,
    description: "Turns it on or off. What happens while it is off starts nothing later, unless `catchUp` is set.",
    args: {
      ...triggerArgs,
      on: t.arg.boolean({ required: true, description: "False stops it from starting its flow." }),
      catchUp: t.arg.boolean({ description: "For a schedule: recover the dates that passed while it was off." }),
    },
    resolve: async (_, request, { app, actor }) => switchTrigger(app, await actor(), withoutNulls(request)),
  }),
);

builder.objectField(ExecutionType, "triggerId", (t) =>
  t.string({
    nullable: true,
    description: "The trigger that started it.",
    resolve: ({ firedBy }) => firedBy?.triggerId,
  }),
);
builder.objectField(ExecutionType, "trigger", (t) =>
  t.field({
    type: "JSON",
    nullable: true,
    description: "What its templates see as `trigger`.",
    resolve: ({ trigger }) => trigger,
  }),
);

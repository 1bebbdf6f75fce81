import { readUpstream, type ShownPrecondition, type ShownUpstream } from "@millrace/services";
import { builder } from "../builder.ts";
import { TriggerType } from "./triggers.ts";

const PreconditionType = builder.objectRef<ShownPrecondition>("Precondition").implement({
  description: "One of the things that a flow trigger waits for.",
  fields: (t) => ({
    name: t.exposeString("name"),
    metAt: t.expose("metAt", {
      type: "DateTime",
      nullable: true,
      description: "Within the current window. Null also if the caller may not see the execution.",
    }),
    executionId: t.exposeID("executionId", { nullable: true }),
  }),
});

const UpstreamType = builder.objectRef<ShownUpstream>("Upstream").implement({
  description: "The executions of other flows that a flow trigger waits for.",
  fields: (t) => ({
    summary: t.exposeString("summary", { description: "What it waits for, in words." }),
    windowStart: t.expose("windowStart", {
      type: "DateTime",
      nullable: true,
      description: "Of the window that is open, or else the next. Null if it has no preconditions.",
    }),
    windowEnd: t.expose("windowEnd", { type: "DateTime", nullable: true, description: "When that window closes." }),
    preconditions: t.field({
      type: [PreconditionType],
      description: "All must be met within one window.",
      resolve: ({ preconditions }) => preconditions,
    }),
  }),
});

builder.objectField(TriggerType, "upstream", (t) =>
  t.field({
    type: UpstreamType,
    nullable: true,
    description: "Null unless it is a flow trigger.",
    resolve: async (trigger, _, { app, actor }) => readUpstream(app, await actor(), trigger),
  }),
);

import { describeWatch, resetTrigger, type ShownWatch } from "@millrace/services";
import { builder } from "../builder.ts";
import { triggerArgs, TriggerType } from "./triggers.ts";

const WatchType = builder.objectRef<ShownWatch>("TriggerWatch").implement({
  description: "How a polling or a realtime trigger is getting on.",
  fields: (t) => ({
    interval: t.exposeString("interval", { nullable: true, description: "An ISO duration. Null for realtime." }),
    lastCheckedAt: t.expose("lastCheckedAt", { type: "DateTime", nullable: true, description: "When it last looked." }),
    nextCheckAt: t.expose("nextCheckAt", {
      type: "DateTime",
      nullable: true,
      description: "Null while it is off, polling or connected.",
    }),
    failures: t.exposeInt("failures", { description: "In a row." }),
    listening: t.exposeBoolean("listening", { description: "Whether a realtime trigger is connected." }),
    hasCursor: t.exposeBoolean("hasCursor", {
      description: "Whether it remembers how far it has read. resetTrigger forgets that.",
    }),
  }),
});

builder.objectField(TriggerType, "watch", (t) =>
  t.field({
    type: WatchType,
    nullable: true,
    description: "For a polling or a realtime trigger.",
    resolve: (trigger, _, { app }) => describeWatch(app, trigger),
  }),
);

builder.mutationField("resetTrigger", (t) =>
  t.field({
    type: TriggerType,
    description: "Makes a polling or realtime trigger forget its cursor and the events it has seen, and check at once.",
    args: triggerArgs,
    resolve: async (_, key, { app, actor }) => resetTrigger(app, await actor(), key),
  }),
);

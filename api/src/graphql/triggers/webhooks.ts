import { describeWebhook, type ShownWebhook } from "@millrace/services";
import { builder } from "../builder.ts";
import { TriggerType } from "./triggers.ts";

const WebhookType = builder.objectRef<ShownWebhook>("Webhook").implement({
  description: "The address at which a webhook trigger is called.",
  fields: (t) => ({
    url: t.exposeString("url", {
      description: 'It ends in "{key}" if the key is a template, or if the caller may not start the flow.',
    }),
    signed: t.exposeBoolean("signed", { description: "Whether it verifies an HMAC." }),
  }),
});

builder.objectField(TriggerType, "webhook", (t) =>
  t.field({
    type: WebhookType,
    nullable: true,
    description: "Null for other kinds.",
    resolve: async (trigger, _, { app, actor }) => describeWebhook(app, await actor(), trigger),
  }),
);

import { CHANGE_KINDS, followTenant } from "@millrace/services";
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

import { deleteSecret, listSecrets, type SecretSummary, setSecret } from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";

const Secret = builder.objectRef<SecretSummary>("Secret").implement({
  description: "Its value can be set, and used by flows, but never read.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    key: t.exposeString("key", { description: "The name that flows pass to `secret()`." }),
    description: t.exposeString("description", { nullable: true }),
    updatedAt: t.expose("updatedAt", { type: "DateTime" }),
    updatedBy: t.exposeString("updatedBy"),
  }),
});

const SecretConnection = connection("SecretConnection", Secret);
const named = builder.args((t) => ({
  namespace: t.string({ required: true }),
  key: t.string({ required: true, description: "The name that flows pass to `secret()`." }),
}));

builder.queryField("secrets", (t) =>
  t.field({
    type: SecretConnection,
    description: "By key.",
    args: {
      namespace: named.namespace,
      inherited: t.arg.boolean({ description: "Also those that it gets from the namespaces above." }),
      ...pageArgs,
    },
    resolve: async (_, { namespace, ...page }, { app, actor }) => listSecrets(app, await actor(), namespace, page),
  }),
);

builder.mutationFields((t) => ({
  setSecret: t.field({
    type: Secret,
    description: "Creates its namespace if need be.",
    args: {
      ...named,
      value: t.arg.string({ required: true, description: "It is stored encrypted, and never given back." }),
      description: t.arg.string({ description: "By default, the one that it had." }),
    },
    resolve: async (_, request, { app, actor }) => setSecret(app, await actor(), withoutNulls(request)),
  }),
  deleteSecret: t.boolean({
    description: "Whether it was there.",
    args: named,
    resolve: async (_, { namespace, key }, { app, actor }) => deleteSecret(app, await actor(), namespace, key),
  }),
}));

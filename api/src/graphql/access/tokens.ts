import { type ApiToken, createApiToken, type CreatedApiToken, listApiTokens, revokeApiToken } from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder } from "../builder.ts";

export const ApiTokenType = builder.objectRef<ApiToken>("ApiToken").implement({
  description: "A credential for scripts, which acts as one member in one tenant.",
  fields: (t) => ({
    id: t.exposeID("id"),
    name: t.exposeString("name"),
    createdAt: t.expose("createdAt", { type: "DateTime" }),
    expiresAt: t.expose("expiresAt", { type: "DateTime", nullable: true }),
    lastUsedAt: t.expose("lastUsedAt", { type: "DateTime", nullable: true, description: "To within a minute." }),
  }),
});

const CreatedApiTokenType = builder.objectRef<CreatedApiToken>("CreatedApiToken").implement({
  description: "A new token, with its secret.",
  fields: (t) => ({
    id: t.exposeID("id"),
    token: t.exposeString("token", {
      description: "Send it as `Authorization: Bearer TOKEN`. It can't be read again.",
    }),
  }),
});

builder.queryField("apiTokens", (t) =>
  t.field({
    type: [ApiTokenType],
    description: "The caller's tokens in the current tenant, or those of another member.",
    args: { memberId: t.arg.id() },
    resolve: async (_, { memberId }, { app, actor }) => listApiTokens(app, await actor(), memberId ?? undefined),
  }),
);

builder.mutationFields((t) => ({
  createApiToken: t.field({
    type: CreatedApiTokenType,
    description: "A token for the caller in the current tenant. It is shown once.",
    args: {
      name: t.arg.string({ required: true }),
      expiresIn: t.arg.string({ description: "An ISO 8601 duration such as P90D. By default, never." }),
      memberId: t.arg.id({ description: "Make it for this service account instead." }),
    },
    resolve: async (_, { name, ...options }, { app, actor }) =>
      createApiToken(app, await actor(), name, withoutNulls(options)),
  }),
  revokeApiToken: t.boolean({
    description: "It stops working at once.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => revokeApiToken(app, await actor(), id),
  }),
}));

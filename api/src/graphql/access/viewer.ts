import { type Actor, currentTenant, effectOf, type Grant, listTenants, type User } from "@millrace/services";
import { builder } from "../builder.ts";
import { TenantType } from "../tenants.ts";

export const UserType = builder.objectRef<User>("User").implement({
  description: "An account. It may be a member of several tenants.",
  fields: (t) => ({
    id: t.exposeID("id"),
    email: t.exposeString("email"),
    operator: t.exposeBoolean("operator", { description: "Whether they run the instance and may create tenants." }),
  }),
});

const GrantType = builder.objectRef<Grant>("Grant").implement({
  description: "Permissions in a namespace and those below it.",
  fields: (t) => ({
    namespace: t.string({
      nullable: true,
      description: "Null for the whole tenant.",
      resolve: ({ namespace }) => namespace || null,
    }),
    permissions: t.stringList({ description: "Such as flow:write.", resolve: effectOf }),
  }),
});

const ViewerType = builder.objectRef<Actor>("Viewer").implement({
  description: "The caller, in one tenant.",
  fields: (t) => ({
    user: t.field({
      type: UserType,
      description: "Their account.",
      resolve: ({ userId, email, operator }) => ({ id: userId, email, operator }),
    }),
    tenant: t.field({
      type: TenantType,
      description: "The one that this request is in.",
      resolve: (actor, _, { app }) => currentTenant(app, actor),
    }),
    tenants: t.field({
      type: [TenantType],
      description: "Those that these credentials can act in.",
      resolve: (actor, _, { app }) => listTenants(app, actor),
    }),
    grants: t.expose("grants", { type: [GrantType], description: "What the caller may do in this tenant." }),
    permissionsSomewhere: t.stringList({
      description: "Those that the caller has in at least one namespace.",
      resolve: ({ grants }) => [...new Set(grants.flatMap(effectOf))],
    }),
  }),
});

builder.queryFields((t) => ({
  viewer: t.field({
    type: ViewerType,
    description: "The caller, their tenant and what they may do there.",
    resolve: (_, _args, { actor }) => actor(),
  }),
  account: t.field({
    type: UserType,
    description: "The caller, even if they are a member of no tenant.",
    async resolve(_, _args, { person }) {
      const { userId, email, operator } = await person();
      return { id: userId, email, operator };
    },
  }),
}));

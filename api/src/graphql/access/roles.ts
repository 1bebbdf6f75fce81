import {
  deleteRole,
  isBuiltIn,
  listRoles,
  type PermissionInfo,
  PERMISSIONS,
  type Role,
  saveRole,
} from "@millrace/services";
import { builder } from "../builder.ts";
import { costs, READS_DIRECTORY } from "../costs.ts";

const PermissionType = builder.objectRef<PermissionInfo>("Permission").implement({
  description: "One thing that a role can allow.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "A resource and an action, such as flow:write." }),
    description: t.exposeString("description"),
    needs: t.exposeStringList("needs", { description: "A role that has this one must have those too." }),
    tenantWide: t.exposeBoolean("tenantWide", { description: "It counts only in a binding for the whole tenant." }),
  }),
});

export const RoleType = builder.objectRef<Role>("Role").implement({
  description: "A set of permissions, which a binding gives to someone.",
  fields: (t) => ({
    id: t.exposeID("id"),
    description: t.exposeString("description"),
    permissions: t.exposeStringList("permissions", { description: "Such as flow:write." }),
    builtIn: t.boolean({ description: "Such a role can't be changed or deleted.", resolve: isBuiltIn }),
  }),
});

builder.queryFields((t) => ({
  permissions: t.field({ type: [PermissionType], description: "Needs no sign-in.", resolve: () => PERMISSIONS }),
  roles: t.field({
    type: [RoleType],
    description: "The built-in ones, then the tenant's own. `rolesConnection` has pages.",
    extensions: costs(READS_DIRECTORY),
    resolve: async (_, _args, { app, actor }) => listRoles(app, await actor()),
  }),
}));

builder.mutationFields((t) => ({
  saveRole: t.field({
    type: RoleType,
    description: "Creates a role of the tenant's own, or changes it.",
    args: {
      id: t.arg.id({ required: true }),
      description: t.arg.string(),
      permissions: t.arg.stringList({
        required: true,
        description: "All that it is to have, by the ids that `permissions` lists.",
      }),
    },
    resolve: async (_, { id, description, permissions }, { app, actor }) =>
      saveRole(app, await actor(), { id, description: description ?? "", permissions }),
  }),
  deleteRole: t.boolean({
    description: "A CONFLICT while a binding uses it.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => deleteRole(app, await actor(), id),
  }),
}));

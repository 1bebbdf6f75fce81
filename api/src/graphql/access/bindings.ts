import {
  type Access,
  type Binding,
  createBinding,
  deleteBinding,
  explainAccess,
  listBindings,
} from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder } from "../builder.ts";
import { costs, READS_DIRECTORY } from "../costs.ts";
import { MemberType } from "./members.ts";
import { RoleType } from "./roles.ts";

export const BindingType = builder.objectRef<Binding>("Binding").implement({
  description: "Gives a role to a member or a group, in a namespace and those below it.",
  fields: (t) => ({
    id: t.exposeID("id"),
    role: t.expose("role", { type: RoleType, description: "The permissions that it gives." }),
    namespace: t.string({
      nullable: true,
      description: "Null for the whole tenant.",
      resolve: ({ namespace }) => namespace || null,
    }),
    member: t.expose("member", { type: MemberType, nullable: true, description: "Null if it is for a group." }),
    groupId: t.exposeID("groupId", { nullable: true }),
  }),
});

const HeldPermission = builder.objectRef<Access["permissions"][number]>("HeldPermission").implement({
  description: "A permission that a member has, and why.",
  fields: (t) => ({
    permission: t.exposeString("permission", { description: "Such as flow:write." }),
    bindings: t.expose("bindings", { type: [BindingType], description: "Those that give it." }),
  }),
});

export const AccessType = builder.objectRef<Access>("MemberAccess").implement({
  description: "What one member can do in one place.",
  fields: (t) => ({
    member: t.expose("member", { type: MemberType, description: "Who can." }),
    permissions: t.expose("permissions", {
      type: [HeldPermission],
      description: "Each with the bindings that give it.",
    }),
  }),
});

builder.queryFields((t) => ({
  bindings: t.field({
    type: [BindingType],
    description: "All that the caller may see, at once. `bindingsConnection` has pages.",
    extensions: costs(READS_DIRECTORY),
    resolve: async (_, _args, { app, actor }) => listBindings(app, await actor()),
  }),
  whoCanDoWhat: t.field({
    type: [AccessType],
    description: "Each member who can do anything in this namespace, or without one in the whole tenant, and why.",
    args: { namespace: t.arg.string() },
    extensions: costs(READS_DIRECTORY),
    resolve: async (_, { namespace }, { app, actor }) => explainAccess(app, await actor(), namespace ?? undefined),
  }),
}));

builder.mutationFields((t) => ({
  createBinding: t.field({
    type: BindingType,
    description: "For one of a member and a group. Without a namespace, it is for the whole tenant.",
    args: {
      roleId: t.arg.id({ required: true }),
      namespace: t.arg.string(),
      memberId: t.arg.id(),
      groupId: t.arg.id(),
    },
    resolve: async (_, request, { app, actor }) => createBinding(app, await actor(), withoutNulls(request)),
  }),
  deleteBinding: t.boolean({
    description: "Takes the role away at once.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => deleteBinding(app, await actor(), id),
  }),
}));

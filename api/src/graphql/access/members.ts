import {
  addGroupMember,
  createGroup,
  createServiceAccount,
  deleteGroup,
  type Group,
  isServiceAccount,
  leaveTenant,
  listGroups,
  listMembers,
  type Member,
  removeGroupMember,
  removeMember,
} from "@millrace/services";
import { builder } from "../builder.ts";
import { costs, READS_DIRECTORY } from "../costs.ts";

export const MemberType = builder.objectRef<Member>("Member").implement({
  description: "A person or a service account in this tenant.",
  fields: (t) => ({
    id: t.exposeID("id"),
    email: t.exposeString("email", { description: "For a service account, service:TENANT/NAME." }),
    serviceAccount: t.boolean({
      description: "Whether it is no person, and acts only by API tokens.",
      resolve: isServiceAccount,
    }),
    joinedAt: t.expose("joinedAt", { type: "DateTime", description: "When they became a member of this tenant." }),
    groupIds: t.exposeIDList("groups", { description: "The groups that they are in." }),
  }),
});

export const GroupType = builder.objectRef<Group>("Group").implement({
  description: "Members who get roles together, and can be asked for approval together.",
  fields: (t) => ({
    id: t.exposeID("id"),
    members: t.expose("members", { type: [MemberType], description: "People and service accounts." }),
  }),
});

builder.queryFields((t) => ({
  members: t.field({
    type: [MemberType],
    description: "All at once, by email. `membersConnection` has pages.",
    extensions: costs(READS_DIRECTORY),
    resolve: async (_, _args, { app, actor }) => listMembers(app, await actor()),
  }),
  groups: t.field({
    type: [GroupType],
    description: "All at once, by id. `groupsConnection` has pages.",
    extensions: costs(READS_DIRECTORY),
    resolve: async (_, _args, { app, actor }) => listGroups(app, await actor()),
  }),
}));

builder.mutationFields((t) => ({
  createServiceAccount: t.field({
    type: MemberType,
    description: "A member that acts only by its API tokens. It starts out with no role.",
    args: { name: t.arg.string({ required: true }) },
    resolve: async (_, { name }, { app, actor }) => createServiceAccount(app, await actor(), name),
  }),
  removeMember: t.boolean({
    description: "Their tokens, bindings and open invitations go too.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => removeMember(app, await actor(), id),
  }),
  leaveTenant: t.boolean({
    description: "Ends the caller's own membership. The last admin can't leave.",
    resolve: async (_, _args, { app, actor }) => leaveTenant(app, await actor()),
  }),
  createGroup: t.field({
    type: GroupType,
    description: "It starts out with no members and no roles.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => createGroup(app, await actor(), id),
  }),
  deleteGroup: t.boolean({
    description: "Its bindings go too.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => deleteGroup(app, await actor(), id),
  }),
  addGroupMember: t.field({
    type: GroupType,
    description: "The member gets the group's roles at once.",
    args: { groupId: t.arg.id({ required: true }), memberId: t.arg.id({ required: true }) },
    resolve: async (_, { groupId, memberId }, { app, actor }) => addGroupMember(app, await actor(), groupId, memberId),
  }),
  removeGroupMember: t.field({
    type: GroupType,
    description: "The member loses the group's roles, and stays in the tenant.",
    args: { groupId: t.arg.id({ required: true }), memberId: t.arg.id({ required: true }) },
    resolve: async (_, { groupId, memberId }, { app, actor }) =>
      removeGroupMember(app, await actor(), groupId, memberId),
  }),
}));

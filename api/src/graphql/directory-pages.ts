import {
  explainAccess,
  listApiTokens,
  listBindings,
  listGroups,
  listInvitations,
  listMembers,
  listNamespaces,
  listPools,
  listRoles,
  pageOf,
} from "@millrace/services";
import { AccessType, BindingType } from "./access/bindings.ts";
import { InvitationType } from "./access/invitations.ts";
import { GroupType, MemberType } from "./access/members.ts";
import { RoleType } from "./access/roles.ts";
import { ApiTokenType } from "./access/tokens.ts";
import { builder } from "./builder.ts";
import { countedConnection, pageArgs } from "./connections.ts";
import { costs, READS_DIRECTORY } from "./costs.ts";
import { Namespace } from "./namespaces.ts";
import { Pool } from "./pools.ts";

// Pages of the lists that can also be asked for whole. They bound the answer: the server still reads the whole list.

const MemberConnection = countedConnection("MemberConnection", MemberType);
const GroupConnection = countedConnection("GroupConnection", GroupType);
const RoleConnection = countedConnection("RoleConnection", RoleType);
const BindingConnection = countedConnection("BindingConnection", BindingType);
const MemberAccessConnection = countedConnection("MemberAccessConnection", AccessType);
const InvitationConnection = countedConnection("InvitationConnection", InvitationType);
const ApiTokenConnection = countedConnection("ApiTokenConnection", ApiTokenType);
const NamespaceConnection = countedConnection("NamespaceConnection", Namespace);
const PoolConnection = countedConnection("PoolConnection", Pool);

const paged = { args: pageArgs, extensions: costs(READS_DIRECTORY) };

builder.queryFields((t) => ({
  membersConnection: t.field({
    ...paged,
    type: MemberConnection,
    description: "People and service accounts, by email.",
    resolve: async (_, page, { app, actor }) =>
      pageOf(await listMembers(app, await actor()), ({ email }) => email, page),
  }),
  groupsConnection: t.field({
    ...paged,
    type: GroupConnection,
    description: "By id.",
    resolve: async (_, page, { app, actor }) => pageOf(await listGroups(app, await actor()), ({ id }) => id, page),
  }),
  rolesConnection: t.field({
    ...paged,
    type: RoleConnection,
    description: "The built-in ones and the tenant's own, by id.",
    resolve: async (_, page, { app, actor }) => pageOf(await listRoles(app, await actor()), ({ id }) => id, page),
  }),
  bindingsConnection: t.field({
    ...paged,
    type: BindingConnection,
    description: "Those that the caller may see, by id.",
    resolve: async (_, page, { app, actor }) => pageOf(await listBindings(app, await actor()), ({ id }) => id, page),
  }),
  whoCanDoWhatConnection: t.field({
    ...paged,
    type: MemberAccessConnection,
    description: "Each member who can do anything in a namespace, and why, by email.",
    args: { namespace: t.arg.string({ description: "By default, the whole tenant." }), ...pageArgs },
    resolve: async (_, { namespace, ...page }, { app, actor }) =>
      pageOf(await explainAccess(app, await actor(), namespace ?? undefined), ({ member }) => member.email, page),
  }),
  invitationsConnection: t.field({
    ...paged,
    type: InvitationConnection,
    description: "Those that can still be accepted, by id.",
    resolve: async (_, page, { app, actor }) => pageOf(await listInvitations(app, await actor()), ({ id }) => id, page),
  }),
  apiTokensConnection: t.field({
    ...paged,
    type: ApiTokenConnection,
    description: "One member's tokens in the current tenant, by id.",
    args: { memberId: t.arg.id({ description: "By default, the caller." }), ...pageArgs },
    resolve: async (_, { memberId, ...page }, { app, actor }) =>
      pageOf(await listApiTokens(app, await actor(), memberId ?? undefined), ({ id }) => id, page),
  }),
  namespacesConnection: t.field({
    ...paged,
    type: NamespaceConnection,
    description: "Those in which the caller has any permission, by id.",
    resolve: async (_, page, { app, actor }) => pageOf(await listNamespaces(app, await actor()), ({ id }) => id, page),
  }),
  poolsConnection: t.field({
    ...paged,
    type: PoolConnection,
    description: "With the slots that are in use, by name.",
    resolve: async (_, page, { app, actor }) => pageOf(await listPools(app, await actor()), ({ name }) => name, page),
  }),
}));

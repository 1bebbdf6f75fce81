import {
  acceptInvitation,
  type CreatedInvitation,
  type Invitation,
  invite,
  listInvitations,
  type OpenInvitation,
  readInvitation,
  revokeInvitation,
} from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder } from "../builder.ts";

export const InvitationType = builder.objectRef<Invitation>("Invitation").implement({
  description: "An offer to join the tenant with a role.",
  fields: (t) => ({
    id: t.exposeID("id"),
    email: t.exposeString("email"),
    roleId: t.exposeID("roleId"),
    namespace: t.string({
      nullable: true,
      description: "Null for the whole tenant.",
      resolve: ({ namespace }) => namespace || null,
    }),
    mailed: t.exposeBoolean("mailed", {
      description: "Whether its link was sent by mail, and not shown to the inviter.",
    }),
    expiresAt: t.expose("expiresAt", { type: "DateTime" }),
  }),
});

const Created = builder.objectRef<CreatedInvitation>("CreatedInvitation").implement({
  description: "A new invitation, with its link.",
  fields: (t) => ({
    invitation: t.expose("invitation", { type: InvitationType, description: "As it is listed from now on." }),
    link: t.exposeString("link", { nullable: true, description: "It is shown once, and not at all if it was mailed." }),
  }),
});

const Opened = builder.objectRef<OpenInvitation>("OpenInvitation").implement({
  description: "What whoever holds the link may know.",
  fields: (t) => ({
    invitation: t.field({
      type: InvitationType,
      description: "Who is invited, and to what role.",
      resolve: (invitation) => invitation,
    }),
    tenantId: t.exposeID("tenantId"),
    tenantName: t.string({ description: "That of the tenant that invites.", resolve: ({ tenant }) => tenant.name }),
    hasAccount: t.exposeBoolean("hasAccount", { description: "Whether the invited email has an account already." }),
  }),
});

builder.queryFields((t) => ({
  invitations: t.field({
    type: [InvitationType],
    description: "Those that can still be accepted.",
    resolve: async (_, _args, { app, actor }) => listInvitations(app, await actor()),
  }),
  openInvitation: t.field({
    type: Opened,
    description: "The token is what follows the # in the link. Needs no sign-in.",
    args: { token: t.arg.string({ required: true, description: "It stays valid until the invitation is accepted." }) },
    resolve: (_, { token }, { app }) => readInvitation(app, token),
  }),
}));

builder.mutationFields((t) => ({
  invite: t.field({
    type: Created,
    description: "The link works once, for a week. Without a namespace, the role is for the whole tenant.",
    args: {
      email: t.arg.string({ required: true }),
      roleId: t.arg.id({ required: true }),
      namespace: t.arg.string(),
      mail: t.arg.boolean({ description: "Send the link, in place of showing it." }),
    },
    resolve: async (_, request, { app, actor }) => invite(app, await actor(), withoutNulls(request)),
  }),
  revokeInvitation: t.boolean({
    description: "Its link stops working.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => revokeInvitation(app, await actor(), id),
  }),
  acceptInvitation: t.field({
    type: Opened,
    description: "A new account chooses a password. One that exists gives its own, or is signed in.",
    args: {
      token: t.arg.string({ required: true, description: "What follows the # in the link." }),
      password: t.arg.string(),
    },
    resolve: async (_, given, { app, entrance, personIfAny }) =>
      acceptInvitation(app, entrance, { ...withoutNulls(given), person: await personIfAny() }),
  }),
}));

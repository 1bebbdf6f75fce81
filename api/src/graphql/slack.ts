import {
  connectSlack,
  createSlackLinkCode,
  disconnectSlack,
  getSlack,
  getSlackSettings,
  may,
  sendSlackTest,
  setSlackMatchEmails,
  type SlackCommand,
  type SlackLink,
  type SlackLinkCode,
  type SlackSettings,
  type SlackStatus,
  unlinkSlackUser,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";

const MATCH_EMAILS = "Whether a Slack user with no link acts as the member who has their confirmed Slack email.";

const Link = builder.objectRef<SlackLink>("SlackLink").implement({
  description: "The Slack user who acts as a member.",
  fields: (t) => ({
    memberId: t.exposeID("userId"),
    email: t.exposeString("email"),
    slackUserId: t.exposeString("slackUserId", { description: "Slack's id for them." }),
    slackName: t.exposeString("slackName", { description: "Their name in Slack at that time." }),
    linkedAt: t.expose("linkedAt", { type: "DateTime", description: "When the two were linked." }),
  }),
});

const LinkCode = builder.objectRef<SlackLinkCode>("SlackLinkCode").implement({
  description: "What proves that a Slack user is this member.",
  fields: (t) => ({
    command: t.exposeString("command", { description: "What to type in Slack. It works once." }),
    expiresAt: t.expose("expiresAt", { type: "DateTime" }),
  }),
});

const Command = builder.objectRef<SlackCommand>("SlackCommand").implement({
  description: "A slash command that a flow declares as a trigger.",
  fields: (t) => ({
    command: t.exposeString("command", { description: "What people type, with its slash." }),
    namespace: t.exposeString("namespace"),
    flowId: t.exposeString("flowId"),
    openToWorkspace: t.exposeBoolean("openToWorkspace", {
      description: "Whether Slack users who are not members may use it too.",
    }),
  }),
});

const mode = builder.args((t) => ({
  socketMode: t.boolean({
    required: true,
    description: "True for an app in Socket Mode, and false for callbacks over HTTP.",
  }),
}));

const Settings = builder.objectRef<SlackSettings>("SlackSettings").implement({
  description: "The tokens and the signing secret can be set, but never read.",
  fields: (t) => ({
    socketMode: t.exposeBoolean("socketMode", {
      description: "Whether callbacks come over a socket that Millrace opens, and not over HTTP.",
    }),
    requestUrl: t.exposeString("requestUrl", { description: "Where Slack sends callbacks, unless in Socket Mode." }),
    manifest: t.string({
      description: "The Slack app's manifest as JSON text, with /millrace and every flow's own command.",
      args: mode,
      resolve: (settings, { socketMode }) => settings.manifest(socketMode),
    }),
    createAppUrl: t.string({
      description: "Slack's page for creating an app, with the manifest filled in.",
      args: mode,
      resolve: (settings, { socketMode }) => settings.createAppUrl(socketMode),
    }),
    connectedBy: t.exposeString("connectedBy", { nullable: true, description: "The email of whoever gave them." }),
    connectedAt: t.expose("connectedAt", {
      type: "DateTime",
      nullable: true,
      description: "When the tokens were last given.",
    }),
    problem: t.exposeString("problem", { nullable: true, description: "What is wrong with the token or the socket." }),
    commands: t.expose("commands", { type: [Command], description: "Those of the tenant's flows." }),
    links: t.expose("links", { type: [Link], description: "The members who have linked a Slack user." }),
  }),
});

const Slack = builder.objectRef<SlackStatus>("Slack").implement({
  description: "The tenant's Slack app.",
  fields: (t) => ({
    connected: t.exposeBoolean("connected", { description: "Whether the tenant has given an app's tokens." }),
    teamName: t.exposeString("teamName", { nullable: true, description: "The name of the workspace." }),
    ownLink: t.expose("ownLink", { type: Link, nullable: true, description: "The caller's." }),
    matchEmails: t.exposeBoolean("matchEmails", { description: MATCH_EMAILS }),
    settings: t.field({
      type: Settings,
      nullable: true,
      description: "Null without the permission slack:write.",

      // They list every command and every link.
      extensions: costs({ weight: 5000 }),
      async resolve(_, __, { app, actor }) {
        const reader = await actor();
        return may(reader, "slack:write") ? getSlackSettings(app, reader) : null;
      },
    }),
  }),
});

builder.queryField("slack", (t) =>
  t.field({
    type: Slack,
    description: "Whether the tenant is connected to Slack, and how.",
    resolve: async (_, __, { app, actor }) => getSlack(app, await actor()),
  }),
);

builder.mutationFields((t) => ({
  connectSlack: t.field({
    type: Slack,
    description: "Checks the tokens with Slack. Connecting another workspace drops all links.",
    args: {
      botToken: t.arg.string({ required: true, description: "It starts with `xoxb-`." }),
      signingSecret: t.arg.string({ description: "For callbacks over HTTP. Give this or `appToken`." }),
      appToken: t.arg.string({ description: "For Socket Mode." }),
      matchEmails: t.arg.boolean({ description: MATCH_EMAILS }),
    },
    resolve: async (_, request, { app, actor }) => connectSlack(app, await actor(), withoutNulls(request)),
  }),
  setSlackMatchEmails: t.field({
    type: Slack,
    description: "Chooses whether Slack users must link their accounts before they can act.",
    args: { matchEmails: t.arg.boolean({ required: true, description: MATCH_EMAILS }) },
    resolve: async (_, { matchEmails }, { app, actor }) => setSlackMatchEmails(app, await actor(), matchEmails),
  }),
  sendSlackTest: t.boolean({
    description: "Posts a message. If Slack refuses it, the error says why.",
    args: { channel: t.arg.string({ required: true, description: "A name such as #alerts, or an id." }) },
    resolve: async (_, { channel }, { app, actor }) => sendSlackTest(app, await actor(), channel),
  }),
  disconnectSlack: t.field({
    type: Slack,
    description: "Forgets the tokens, and keeps the links.",
    resolve: async (_, __, { app, actor }) => disconnectSlack(app, await actor()),
  }),
  createSlackLinkCode: t.field({
    type: LinkCode,
    description: "For the caller, who can't be using an API token. It replaces their last.",
    resolve: async (_, __, { app, actor }) => createSlackLinkCode(app, await actor()),
  }),
  unlinkSlackUser: t.field({
    type: Slack,
    description: "Forgets which Slack user acts as a member.",
    args: { memberId: t.arg.id({ description: "By default, the caller. Anyone else needs slack:write." }) },
    resolve: async (_, { memberId }, { app, actor }) => unlinkSlackUser(app, await actor(), memberId ?? undefined),
  }),
}));

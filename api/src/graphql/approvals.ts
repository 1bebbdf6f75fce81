import { answersOf, APPROVAL_STATUSES, COMMENT_RULES, VERDICTS, type Vote } from "@millrace/core";
import {
  answerApproval,
  approvalForm,
  followInbox,
  getApproval,
  getExecution,
  listApprovals,
  type ShownApproval,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { countedConnection, pageArgs } from "./connections.ts";
import { FlowInput } from "./inputs.ts";
import { ExecutionType } from "./refs.ts";
import { stream } from "./stream.ts";

const Decision = builder.enumType("Decision", { values: VERDICTS });
const CommentRule = builder.enumType("CommentRule", { values: COMMENT_RULES });
const Status = builder.enumType("ApprovalStatus", {
  values: APPROVAL_STATUSES,
  description: "CANCELLED is for one that was stopped undecided, as by a kill.",
});

const AnswerType = builder.objectRef<Vote>("ApprovalAnswer").implement({
  fields: (t) => ({
    by: t.exposeString("by", { description: "An email." }),
    at: t.expose("at", { type: "DateTime" }),
    door: t.exposeString("door", { description: "web, api, slack or cli." }),
    decision: t.expose("decision", { type: Decision }),
    comment: t.exposeString("comment", { nullable: true }),
    inputs: t.field({ type: "JSON", description: "By input id.", resolve: answersOf }),
  }),
});

const Approval = builder.objectRef<ShownApproval>("Approval").implement({
  description: "What a Pause, a HumanTask or an Approval task asks of people.",
  fields: (t) => ({
    id: t.exposeID("id"),
    url: t.exposeString("url", { description: "Its page in the web app." }),
    namespace: t.exposeString("namespace"),
    flowId: t.exposeString("flowId"),
    taskId: t.exposeString("taskId"),
    executionId: t.exposeID("executionId"),
    title: t.string({ resolve: ({ title, taskId }) => title || taskId }),
    details: t.exposeString("details", { nullable: true, description: "Plain text." }),
    status: t.expose("status", { type: Status }),
    startedBy: t.exposeString("startedBy", { nullable: true, description: "Whoever started the execution." }),
    askedAt: t.expose("askedAt", { type: "DateTime" }),
    dueAt: t.expose("dueAt", { type: "DateTime", nullable: true }),
    endedAt: t.expose("endedAt", { type: "DateTime", nullable: true }),
    assignedUsers: t.exposeStringList("users"),
    assignedGroups: t.exposeStringList("groups"),
    requiredApprovals: t.exposeInt("required"),
    allowSelfApproval: t.exposeBoolean("allowSelfApproval"),
    commentRequired: t.expose("commentRequired", { type: CommentRule }),
    approveLabel: t.exposeString("approveLabel"),
    denyLabel: t.exposeString("denyLabel"),
    answers: t.expose("votes", { type: [AnswerType], description: "Oldest first." }),
    refusal: t.exposeString("refusal", {
      nullable: true,
      description: "Why the caller can't answer it. Null if they can.",
    }),
    slackProblem: t.exposeString("slackProblem", {
      nullable: true,
      description: "Why its messages in Slack are missing or out of date.",
    }),
    form: t.field({
      type: [FlowInput],
      description: "While it waits: what it asks beside the decision and the comment, given the answers so far.",
      args: {
        decision: t.arg({ type: Decision, description: "By default, APPROVED." }),
        inputs: t.arg({ type: "JSON" }),
      },
      resolve: async (approval, answer, { app, actor }) =>
        approvalForm(app, await actor(), approval, withoutNulls(answer)),
    }),
    execution: t.field({
      type: ExecutionType,
      resolve: async ({ executionId }, _, { app, actor }) => getExecution(app, await actor(), executionId),
    }),
  }),
});

const Filter = builder.inputType("ApprovalFilter", {
  fields: (t) => ({
    mine: t.boolean({ description: "Only those that the caller can answer now." }),
    statuses: t.field({ type: [Status] }),
    namespace: t.string({ description: "Only this namespace and those below it." }),
    executionId: t.id(),
  }),
});

const Inbox = builder.objectRef<{ waiting: number }>("Inbox").implement({
  fields: (t) => ({ waiting: t.exposeInt("waiting", { description: "How many the caller can answer now." }) }),
});

const ApprovalConnection = countedConnection("ApprovalConnection", Approval);

builder.queryFields((t) => ({
  approval: t.field({
    type: Approval,
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => getApproval(app, await actor(), id),
  }),
  approvals: t.field({
    type: ApprovalConnection,
    description: "Newest first.",
    args: { filter: t.arg({ type: Filter }), ...pageArgs },
    resolve: async (_, { filter, ...page }, { app, actor }) =>
      listApprovals(app, await actor(), withoutNulls(filter ?? {}), page),
  }),
}));

builder.mutationField("answerApproval", (t) =>
  t.field({
    type: Approval,
    description: "Approves or denies. If it has been decided already, it is a CONFLICT that says by whom.",
    args: {
      id: t.arg.id({ required: true }),
      decision: t.arg({ type: Decision, required: true }),
      comment: t.arg.string(),
      inputs: t.arg({ type: "JSON" }),
    },
    resolve: async (_, { id, ...answer }, { app, actor }) =>
      answerApproval(app, await actor(), id, withoutNulls(answer)),
  }),
);

builder.subscriptionField("inboxChanged", (t) =>
  t.field({
    type: Inbox,
    description: "Once at first, then whenever an approval that the caller can see is asked for, answered or ended.",
    subscribe: (_, _args, context) =>
      stream(context, undefined, (_actor, signal) => followInbox(context.app, context.actor, signal)),
    resolve: (inbox) => inbox,
  }),
);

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

const Decision = builder.enumType("Decision", { description: "What a person says to an approval.", values: VERDICTS });
const CommentRule = builder.enumType("CommentRule", {
  description: "Which answers to an approval need a comment.",
  values: COMMENT_RULES,
});
const Status = builder.enumType("ApprovalStatus", {
  values: APPROVAL_STATUSES,
  description: "CANCELLED is for one that was stopped undecided, as by a kill.",
});

const AnswerType = builder.objectRef<Vote>("ApprovalAnswer").implement({
  description: "One person's answer to an approval.",
  fields: (t) => ({
    by: t.exposeString("by", { description: "An email." }),
    at: t.expose("at", { type: "DateTime", description: "When it was given." }),
    door: t.exposeString("door", { description: "web, api, slack or cli." }),
    decision: t.expose("decision", { type: Decision, description: "This person's, which need not be the outcome." }),
    comment: t.exposeString("comment", { nullable: true, description: "Plain text." }),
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
    title: t.string({
      description: "The question, or else the task's id.",
      resolve: ({ title, taskId }) => title || taskId,
    }),
    details: t.exposeString("details", { nullable: true, description: "Plain text." }),
    status: t.expose("status", { type: Status }),
    startedBy: t.exposeString("startedBy", { nullable: true, description: "Whoever started the execution." }),
    askedAt: t.expose("askedAt", { type: "DateTime", description: "When the task run paused." }),
    dueAt: t.expose("dueAt", {
      type: "DateTime",
      nullable: true,
      description: "When it runs out. Null if it waits for ever.",
    }),
    endedAt: t.expose("endedAt", { type: "DateTime", nullable: true }),
    assignedUsers: t.exposeStringList("users", { description: "The emails of those who are asked." }),
    assignedGroups: t.exposeStringList("groups", {
      description: "Groups whose members are asked. With no users and no groups, anyone who may resume it is.",
    }),
    requiredApprovals: t.exposeInt("required", { description: "How many people must approve." }),
    allowSelfApproval: t.exposeBoolean("allowSelfApproval", {
      description: "Whether whoever started the execution may approve.",
    }),
    commentRequired: t.expose("commentRequired", { type: CommentRule, description: "Which decisions need a comment." }),
    approveLabel: t.exposeString("approveLabel", { description: "The words on the button that approves." }),
    denyLabel: t.exposeString("denyLabel", { description: "The words on the button that denies." }),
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
        inputs: t.arg({ type: "JSON", description: "What has been filled in so far, by input id." }),
      },
      resolve: async (approval, answer, { app, actor }) =>
        approvalForm(app, await actor(), approval, withoutNulls(answer)),
    }),
    execution: t.field({
      type: ExecutionType,
      description: "The one that is waiting, or that waited.",
      resolve: async ({ executionId }, _, { app, actor }) => getExecution(app, await actor(), executionId),
    }),
  }),
});

const Filter = builder.inputType("ApprovalFilter", {
  description: "An approval must match all that is given.",
  fields: (t) => ({
    mine: t.boolean({ description: "Only those that the caller can answer now." }),
    statuses: t.field({ type: [Status], description: "Those with any of these." }),
    namespace: t.string({ description: "Only this namespace and those below it." }),
    executionId: t.id(),
  }),
});

const Inbox = builder.objectRef<{ waiting: number }>("Inbox").implement({
  description: "The approvals that wait for the caller.",
  fields: (t) => ({ waiting: t.exposeInt("waiting", { description: "How many the caller can answer now." }) }),
});

const ApprovalConnection = countedConnection("ApprovalConnection", Approval);

builder.queryFields((t) => ({
  approval: t.field({
    type: Approval,
    description: "NOT_FOUND also if the caller may not see its execution.",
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
      decision: t.arg({
        type: Decision,
        required: true,
        description: "The caller's own. Others may have to approve too.",
      }),
      comment: t.arg.string({ description: "The approval's `commentRequired` says when one is needed." }),
      inputs: t.arg({ type: "JSON", description: "Answers to its `form`, by input id." }),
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

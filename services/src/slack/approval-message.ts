import { approvalId, approvalUrl, cut, type DataMap, toText, type Verdict, type Vote } from "@millrace/core";
import type { KnownBlock } from "@millrace/plugins";
import type { StoredApproval } from "@millrace/prisma";
import type { App } from "../app.ts";
import { show } from "../executions/shown.ts";
import { aside, fallback, fields, linkTo, markup, type Message, plain, section } from "./blocks.ts";

const [MAX_INPUTS, MAX_VOTES] = [10, 10];

const DOORS: Record<string, string> = {
  web: "in the browser",
  slack: "in Slack",
  api: "through the API",
  cli: "at the command line",
};

/** The approval as it is now. Its record was masked before it was stored. */
export async function approvalMessage(app: App, tenant: string, approval: StoredApproval): Promise<Message> {
  const { details, votes, status } = approval;
  const execution = details?.trim() ? undefined : await app.database.of(tenant).executions.find(approval.executionId);
  const [title, state] = [titleOf(approval), stateOf(approval)];
  const link = linkTo({ url: approvalUrl(app.settings.baseUrl, tenant, approval), label: "Open in Millrace" });
  return {
    text: fallback(`${cut(title, 150)}: ${state}`),
    blocks: [
      { type: "header", text: plain(title.replace(/\s+/g, " "), 150) },
      ...(details?.trim() ? [section(details)] : inputsOf(execution && show(execution).inputs)),
      fields(factsOf(approval)),
      // The answers below say who decided.
      section(status === "APPROVED" || status === "DENIED" ? wordFor(status) : state),
      ...(votes.length > MAX_VOTES ? [aside(`${votes.length - MAX_VOTES} earlier answers are not shown.`)] : []),
      ...votes.slice(-MAX_VOTES).map((vote) => aside(describeVote(vote))),
      ...(status === "WAITING" ? [buttonsOf(approval)] : []),
      markup(...timeOf(approval), link),
    ],
  };
}

export function titleOf({ title, taskId }: StoredApproval): string {
  return title?.trim() || taskId;
}

export function labelOf(approval: StoredApproval, decision: Verdict): string {
  return decision === "APPROVED" ? approval.approveLabel : approval.denyLabel;
}

export function stateOf({ status, votes, required }: StoredApproval): string {
  if (status === "EXPIRED") return "Expired before it was decided";
  if (status === "CANCELLED") return "Stopped before it was decided";
  if (status === "WAITING")
    return required > 1 ? `Waiting, with ${votes.length} of ${required} approvals` : "Waiting for an answer";
  const deciders = votes.filter(({ decision }) => decision === status).map(({ by }) => by);
  return cut(`${wordFor(status)} by ${deciders.join(", ")}`, 500);
}

function wordFor(decision: Verdict): string {
  return decision === "APPROVED" ? "Approved" : "Denied";
}

function describeVote({ decision, by, door, comment }: Vote): string {
  return `${wordFor(decision)} by ${by} ${DOORS[door] ?? door}${comment ? `: ${cut(comment, 500)}` : ""}`;
}

function inputsOf(inputs: DataMap = new Map()): KnownBlock[] {
  const given = [...inputs].filter(([, value]) => value !== null);
  const shown = given.slice(0, MAX_INPUTS).map(([id, value]) => `${cut(id, 60)}: ${cut(toText(value), 250)}`);
  const more = given.length > MAX_INPUTS ? [aside(`And ${given.length - MAX_INPUTS} more inputs.`)] : [];
  return shown.length > 0 ? [fields(shown), ...more] : [];
}

function factsOf({ namespace, flowId, startedBy, users, groups }: StoredApproval): string[] {
  const assignees = [...users, ...groups.map((id) => `the group ${id}`)];
  return [
    `Flow: ${namespace}.${flowId}`,
    // Of the names of someone who is no member, the last is their email.
    ...(startedBy ? [`Requested by: ${startedBy.split(" ").at(-1)}`] : []),
    ...(assignees.length > 0 ? [cut(`Assigned to: ${assignees.join(", ")}`, 500)] : []),
  ];
}

function buttonsOf(approval: StoredApproval): KnownBlock {
  const decisions = [
    ["APPROVED", "primary"],
    ["DENIED", "danger"],
  ] as const;
  return {
    type: "actions",
    elements: decisions.map(([decision, style]) => ({
      type: "button",
      action_id: decision,
      value: approvalId(approval),
      text: plain(labelOf(approval, decision), 75),
      style,
    })),
  };
}

/** Slack shows it in each reader's own time zone. */
function timeOf({ status, dueAt, endedAt }: StoredApproval): string[] {
  const [word, at] = status === "WAITING" ? ["Expires", dueAt] : ["Ended", endedAt];
  if (at === undefined) return [];
  return [`${word} <!date^${Math.floor(at / 1000)}^{date_short_pretty} at {time}|${new Date(at).toUTCString()}>`];
}

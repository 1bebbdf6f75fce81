// What Pause, HumanTask and Approval share: whom they ask, how, and what they say of the answers.
import { z } from "zod";
import { type DataMap, isDataList, toDataMap } from "../../data/data.ts";
import type { Scope } from "../../expression/index.ts";
import { nestKeys } from "../../flow/inputs/index.ts";
import { TaskFailure } from "../../plugin/failure.ts";
import { data, dataMap } from "../../plugin/properties.ts";
import { formatInstant } from "../../time/iso.ts";
import { type ApprovalRequest, COMMENT_RULES, type Consequence, type Vote } from "../approval.ts";
import type { Decision } from "../control.ts";
import { answersOf } from "../pauses.ts";
import type { Outcome } from "../state.ts";

const MAX_PEOPLE = 100;
const names = z.array(z.string().trim().min(1).max(320)).max(MAX_PEOPLE).default([]);
const label = z.string().trim().min(1).max(75);

export const askingProperties = {
  title: z.string().optional().describe("What the inbox and Slack call the request. By default, the task's id."),
  details: z.string().optional().describe("Plain text that helps to decide. By default, the task's `description`."),
  assignment: z
    .strictObject({ users: names.describe("Members' emails."), groups: names.describe("Groups' ids.") })
    .refine(({ users, groups }) => users.length + groups.length > 0, "must name at least one user or group")
    .optional()
    .describe("Only these may answer. They need the permission `execution:resume` too."),
  requiredApprovals: z
    .int()
    .min(1)
    .max(MAX_PEOPLE)
    .default(1)
    .describe("How many different people must approve. One denial ends the request."),
  allowSelfApproval: z.boolean().default(true).describe("Let whoever started the execution answer."),
  commentRequired: z.enum(COMMENT_RULES).default("NEVER").describe("When an answer needs a comment."),
  decisions: z
    .strictObject({ approve: label.optional(), deny: label.optional() })
    .optional()
    .describe("Other words for the two buttons, as `approve` and `deny`."),
  slack: z
    .strictObject({
      channel: z.string().trim().min(1).max(255).optional().describe("A channel's name or id."),
      users: names.describe("Emails or Slack ids, each of whom gets a direct message."),
    })
    .refine(({ channel, users }) => channel !== undefined || users.length > 0, 'must have a "channel" or "users"')
    .optional()
    .describe("Also ask in Slack, through the tenant's Slack app."),
};

type Asking = z.output<z.ZodObject<typeof askingProperties>>;

export const askingOutputs = {
  url: z.string().describe("The request's page. It can be read as soon as the task starts."),
  decision: z.string().optional().describe("APPROVED, DENIED or EXPIRED."),
  comment: z.string().optional().describe("That of the answer that decided."),
  inputs: dataMap.describe("Its answers, by id."),
  resumed: dataMap.describe(
    "`on` is when, and `to` the state that followed. If someone answered, `by` is their email and `via` is web, api, slack or cli.",
  ),
  approvals: data.describe("Every answer in turn, with its `by`, `on`, `via`, `decision`, `comment` and `inputs`."),
};

/** It fails rather than wait for answers that nobody could give. One assignee who has left is only worth a warning. */
export function requestOf(
  asking: Asking,
  onDenial: Consequence,
  scope: Scope,
): { request: ApprovalRequest; warning?: string } {
  const { title, details, requiredApprovals: required, allowSelfApproval, commentRequired, decisions, slack } = asking;
  const wanted = {
    users: [...new Set(asking.assignment?.users.map((email) => email.toLowerCase()))],
    // Kestra's groups have names, such as "Platform Leads", where ours have ids.
    groups: [...new Set(asking.assignment?.groups.map((name) => name.toLowerCase().replace(/\s+/g, "-")))],
  };
  const found = asking.assignment ? scope.host?.ask({ kind: "assignees", ...wanted }) : undefined;
  const exists = (name: string): boolean => found !== undefined && isDataList(found) && found.includes(name);
  const [users, groups] = [wanted.users.filter(exists), wanted.groups.filter(exists)];
  const unknown = [
    ...wanted.users.filter((email) => !exists(email)).map((email) => `no member "${email}"`),
    ...wanted.groups.filter((id) => !exists(id)).map((id) => `no group "${id}"`),
  ].join(", ");
  if (asking.assignment && groups.length === 0 && users.length < required) {
    const need =
      required === 1 ? "it is assigned to nobody" : `it needs ${required} approvals, and has fewer assignees`;
    throw new TaskFailure(unknown ? `${need}: there is ${unknown}` : need);
  }
  return {
    request: {
      ...{ title, details, users, groups, required, allowSelfApproval, commentRequired, onDenial, slack },
      approveLabel: decisions?.approve ?? "Approve",
      denyLabel: decisions?.deny ?? "Deny",
    },
    warning: unknown ? `It is assigned to the rest, because there is ${unknown}.` : undefined,
  };
}

export const OUTCOME_OF: Record<Consequence, Outcome> = {
  CONTINUE: "SUCCESS",
  WARN: "WARNING",
  FAIL: "FAILED",
  SUCCEED: "SUCCESS",
  CANCEL: "CANCELLED",
  KILL: "KILLED",
};

/** `error` is what the task fails with, if it does. */
export function carryOut(
  consequence: Consequence,
  error: string,
): Pick<Decision<never>, "ending" | "exit" | "refusal"> {
  const outcome = OUTCOME_OF[consequence];
  if (consequence === "CONTINUE") return {};
  if (consequence === "WARN") return { ending: { outcome } };
  if (consequence === "CANCEL") return { exit: outcome, refusal: error };
  return consequence === "FAIL" ? { ending: { outcome, error } } : { exit: outcome };
}

/** `last` is the vote that decided. Without one, the request ran out, or was never made. */
export function outputsOf(earlier: readonly Vote[], last: Vote | undefined, now: number, to: Outcome): DataMap {
  const describe = (vote: Vote): object => {
    const { by, at, door, decision, comment = null } = vote;
    return { by, on: formatInstant(at), via: door, decision, comment, inputs: nestKeys(answersOf(vote)) };
  };
  return toDataMap({
    decision: last?.decision ?? "EXPIRED",
    comment: last?.comment ?? null,
    inputs: last ? nestKeys(answersOf(last)) : new Map(),
    resumed: { by: last?.by, on: formatInstant(now), to, via: last?.door },
    approvals: [...earlier, ...(last ? [last] : [])].map(describe),
  });
}

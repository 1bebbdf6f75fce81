// Reads what someone has sent in answer to a pause.
import {
  allSecrets,
  askedOf,
  type ApprovalKey,
  type Data,
  type DataMap,
  describeInputs,
  describeLimit,
  exceedsBytes,
  type InputField,
  needsComment,
  printJson,
  type Questions,
  questionsOf,
  resolveInputs,
  type Scope,
  taskOf,
  type Verdict,
  withSecrets,
} from "@millrace/core";
import type { StoredApproval, StoredExecution } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { type EngineParts, inScope, snapshotOf } from "../engine/loading.ts";
import { badInput, invalid, overLimit, refuseFailure } from "../errors.ts";
import { loadExecution } from "../executions/read-executions.ts";
import { asInputs } from "../executions/start-execution.ts";
import { personReader } from "../files/find-file.ts";
import { Handover } from "../files/handover.ts";
import { maskFields } from "../flows/input-form.ts";
import { maskProblems } from "../secrets/mask-problems.ts";

export const MAX_COMMENT = 3000;
/** A Pause's outputs hold the last answers as `inputs`, as `onResume` and in `approvals`. */
const COPIES = 3;

export interface Answer {
  /** Without it a pause is simply resumed, and its `approved` input, if it has one, says which it was. */
  readonly decision?: Verdict;
  readonly comment?: string;
  readonly inputs?: Data;
}

export interface Paused extends ApprovalKey {
  readonly taskId: string;
}

export interface ReadAnswer {
  readonly decision: Verdict;
  readonly comment?: string;
  readonly answers: DataMap;
  readonly secrets: readonly string[];
}

export async function readAnswer(
  app: EngineParts,
  execution: StoredExecution,
  { taskId, taskRun }: Paused,
  { decision, comment, inputs }: Answer,
): Promise<ReadAnswer> {
  const snapshot = await snapshotOf(app, execution);
  const questions = questionsOf(taskOf(snapshot.flow, taskId));
  if (questions.needsVerdict && !decision)
    badInput(`task "${taskId}" is an Approval, so it can't just be resumed. Approve or deny it with answerApproval.`);
  const [asked, given] = [askedOf(questions, decision), withVerdict(questions, inputs, decision)];
  const { rendered, secrets: used } = await inScope(app, snapshot, (scope) => resolveInputs(asked, given, scope), {
    taskRun,
  });
  if (rendered.diagnostics.length > 0) invalid(maskProblems(rendered.diagnostics, used));
  try {
    withSecrets(used, rendered.secrets, app.settings.limits);
  } catch (error) {
    refuseFailure(error);
  }
  const saysNo = questions.verdictInput !== undefined && rendered.values.get(questions.verdictInput) === false;
  return {
    decision: decision ?? (saysNo ? "DENIED" : "APPROVED"),
    comment: comment?.trim() || undefined,
    answers: rendered.values,
    secrets: allSecrets(used, rendered.secrets),
  };
}

/** An answer that is too large is refused now, while it can be mended, and does not fail the task later. */
export function checkAnswer(app: App, approval: StoredApproval, { decision, comment = "", answers }: ReadAnswer): void {
  if (!comment && needsComment(approval, decision))
    badInput(`a comment is required to ${decision === "APPROVED" ? "approve" : "deny"} this`);
  if (comment.length > MAX_COMMENT) badInput(`a comment may have at most ${MAX_COMMENT} characters`);
  const { limits } = app.settings;
  const share = limits.outputBytes / (approval.required + COPIES);
  if (exceedsBytes(printJson(answers), share))
    overLimit(`the answers would make the task's outputs too large: ${describeLimit(limits, "outputBytes")}`);
}

/** What a waiting approval asks beside the decision and the comment, given the answers so far. */
export async function approvalForm(
  app: App,
  actor: Actor,
  approval: StoredApproval,
  { decision = "APPROVED", inputs }: Omit<Answer, "comment"> = {},
): Promise<InputField[]> {
  if (approval.status !== "WAITING") return [];
  const snapshot = await snapshotOf(app, await loadExecution(app, actor, approval.executionId, "execution:read"));
  const questions = questionsOf(taskOf(snapshot.flow, approval.taskId));
  const describe = (scope: Scope): InputField[] =>
    describeInputs(askedOf(questions, decision), withVerdict(questions, inputs, decision), scope);
  const handover = new Handover(app, "form", personReader(actor, snapshot.execution.namespace));
  const fields = maskFields(await inScope({ ...app, handover }, snapshot, describe, { taskRun: approval.taskRun }));
  return fields.filter(({ id }) => id !== questions.verdictInput);
}

function withVerdict({ verdictInput }: Questions, inputs: Data | undefined, decision?: Verdict): DataMap {
  const given = asInputs(inputs);
  return verdictInput && decision ? new Map(given).set(verdictInput, decision === "APPROVED") : given;
}

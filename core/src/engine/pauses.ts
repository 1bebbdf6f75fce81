import { cut } from "../data/cut.ts";
import type { DataMap } from "../data/data.ts";
import { parseJson, printJson } from "../data/json.ts";
import type { Approval, ApprovalRequest, Vote } from "./approval.ts";
import type { Signal } from "./control.ts";
import type { Draft } from "./draft.ts";
import { maskData, maskText } from "./masking.ts";
import { attemptCount, type TaskRun } from "./task-run.ts";

const MAX_TITLE = 300;
const MAX_DETAILS = 10_000;

/** Pauses a task run, and puts its request before people. */
export function openApproval(draft: Draft, run: TaskRun, request: ApprovalRequest, time?: number): void {
  const { description } = draft.task(run);
  // A description is not rendered, so one that was written as a template would only confuse.
  const details = request.details ?? (description?.includes("{{") ? undefined : description);
  // Masked before it is cut, or the start of a secret would be left standing.
  const shown = (text: string | undefined, length: number): string | undefined =>
    text && cut(maskText(text, draft.execution.secrets), length);
  draft.setState(run, "PAUSED");
  record(draft, run, {
    ...request,
    title: shown(request.title, MAX_TITLE),
    details: shown(details, MAX_DETAILS),
    status: "WAITING",
    askedAt: draft.now,
    dueAt: time === undefined ? undefined : draft.now + time,
    votes: [],
  });
}

/** Counts a vote that leaves it waiting for more. */
export function addVote(draft: Draft, run: TaskRun, vote: Vote): void {
  if (run.approval) record(draft, run, { ...run.approval, votes: [...run.approval.votes, vote] });
}

/** With no signal, the pause was stopped from outside. */
export function closeApproval(draft: Draft, run: TaskRun, signal?: Signal): void {
  if (run.approval?.status !== "WAITING") return;
  const votes = signal?.type === "answered" ? [...run.approval.votes, signal.vote] : run.approval.votes;
  const status = signal?.type === "answered" ? signal.vote.decision : signal ? "EXPIRED" : "CANCELLED";
  record(draft, run, { ...run.approval, status, votes, endedAt: draft.now });
}

export function answersOf({ answers }: Vote): DataMap {
  return parseJson(answers, Infinity) as DataMap;
}

function record(draft: Draft, run: TaskRun, state: Approval): void {
  run.approval = state;
  const { secrets } = draft.execution;
  const mask = (text: string): string => maskText(text, secrets);
  const { slack, ...rest } = state;
  const approval = {
    ...rest,
    approveLabel: mask(state.approveLabel),
    denyLabel: mask(state.denyLabel),
    votes: state.votes.map((vote) => ({
      ...vote,
      comment: vote.comment && mask(vote.comment),
      answers: printJson(maskData(answersOf(vote), secrets)),
    })),
  };
  const key = { taskRun: run.number, attempt: attemptCount(run) };
  draft.approvals.set(`${key.taskRun} ${key.attempt}`, { ...key, taskId: run.taskId, approval, slack });
}

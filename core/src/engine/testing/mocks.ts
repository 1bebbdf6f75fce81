import type { DataMap } from "../../data/data.ts";
import { parseJson, printJson } from "../../data/json.ts";
import { resolveInputs } from "../../flow/inputs/index.ts";
import { needsComment } from "../approval.ts";
import { endAttempt, openAttempt } from "../attempts.ts";
import type { Draft } from "../draft.ts";
import { endWait } from "../lanes.ts";
import { say } from "../log.ts";
import { allSecrets } from "../masking.ts";
import { scopeIn } from "../scope.ts";
import { ancestorsOf } from "../snapshot.ts";
import type { TaskRun } from "../task-run.ts";
import { askedOf, questionsOf } from "../tasks/questions.ts";
import { stopTest } from "./stop-test.ts";
import type { Mock, MockAnswer } from "./test-run.ts";

type Run = Readonly<TaskRun>;

/** One for its loop value comes before one for the whole task. */
export function mockOf(draft: Draft, run: Run): Mock | undefined {
  const own = draft.execution.test?.mocks.filter(({ taskId }) => taskId === run.taskId);
  if (!own?.length) return undefined;
  const value = [run, ...ancestorsOf(draft, run)].find((one) => one.value !== undefined)?.value;
  return own.find((mock) => mock.value === value) ?? own.find((mock) => mock.value === undefined);
}

export function noteReached({ execution }: Draft, { taskId }: Run): void {
  const { test } = execution;
  if (test && !test.reached.includes(taskId)) execution.test = { ...test, reached: [...test.reached, taskId] };
}

/** It ends as an attempt does, so that `retry`, `errors` and `allowFailure` can be tested. */
export function playMock(draft: Draft, waiting: Run, { outcome, outputs }: Extract<Mock, { outputs: string }>): void {
  const run = openAttempt(draft, waiting);
  say(draft, run, "INFO", "This task is mocked.");
  const error = outcome === "FAILED" ? "its fixture makes it fail" : undefined;
  endAttempt(draft, run, { outcome, error, outputs: parseJson(outputs, Infinity) as DataMap });
}

/** The answer decides, whoever the pause is assigned to and however many approvals it needs. */
export function answerPause(draft: Draft, run: Run, answer: MockAnswer): void {
  const { execution } = draft;
  const questions = questionsOf(draft.task(run));
  const [{ verdictInput }, { comment }] = [questions, answer];
  const given = new Map(parseJson(answer.inputs, Infinity) as DataMap);
  if (verdictInput !== undefined && (answer.decision ?? !given.has(verdictInput)))
    given.set(verdictInput, answer.decision !== "DENIED");

  const asked = askedOf(questions, answer.decision);
  const { values, secrets, diagnostics } = resolveInputs(asked, given, scopeIn(draft, run));
  const saysNo = verdictInput !== undefined && values.get(verdictInput) === false;
  const decision = answer.decision ?? (saysNo ? "DENIED" : "APPROVED");
  const problems = diagnostics.map(({ message }) => message);
  if (run.approval && !comment && needsComment(run.approval, decision)) problems.push("it needs a comment");
  if (problems.length > 0)
    return stopTest(draft, `the answer to task "${run.taskId}" is refused: ${problems.join("; ")}`);

  const [by = ""] = execution.test?.testers ?? [];
  const vote = { by, at: draft.now, door: "test", decision, comment, answers: printJson(values) };
  execution.secrets = allSecrets(execution.secrets, secrets);
  endWait(draft, run, { type: "answered", vote, secrets });
  say(draft, run, "INFO", `${decision === "APPROVED" ? "Approved" : "Denied"} by its fixture.`);
}

import {
  allSecrets,
  type AssertionResult,
  describeLimit,
  judge,
  maskText,
  presentResult,
  type TestCase,
  type TestCaseResult,
  unexpectedEnding,
} from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import { command } from "../engine/commands.ts";
import { rerunKey } from "../engine/errands/errand.ts";
import { snapshotOf } from "../engine/loading.ts";
import { asRefusal } from "../errors.ts";
import { awaitStoredEnd } from "../executions/await-end.ts";
import { topics } from "../live/live-events.ts";
import { Watch } from "../live/watch.ts";
import { type Bench, renderForCase, startCase, type StartedCase } from "./start-case.ts";

const GIVEN_UP = "it was stopped, because whoever ran it has left";

/** What a case's result is made from. */
export interface Findings extends Partial<Pick<TestCaseResult, "assertions" | "errors">> {
  readonly execution?: StoredExecution;
}

/** A refusal is among the findings, so that one case can't keep the others from being run. */
export async function runCase(bench: Bench, testCase: TestCase): Promise<Findings> {
  const { app, actor, signal } = bench;
  if (signal.aborted) return { errors: [GIVEN_UP] };
  try {
    const started = await startCase(bench, testCase);
    const execution = await awaitLastTry(bench, started.execution);
    if (execution.test?.stopped !== undefined) return { execution, errors: [execution.test.stopped] };
    if (execution.finished && execution.state !== "RETRIED")
      return await judgeCase(bench, testCase, { ...started, execution });
    const killed = await command(app, execution, `the test of ${actor.email}`, { type: "killRequested", force: true });
    const tooSlow = `it took too many seconds, and was killed: ${describeLimit(app.settings.limits, "testSeconds")}`;
    return { execution: killed.execution, errors: [signal.aborted ? GIVEN_UP : tooSlow] };
  } catch (error) {
    const refusal = asRefusal(error);
    if (!refusal) throw error;
    return { errors: [refusal.message] };
  }
}

/** A `retry` that makes a new execution hands the case on to that one. */
async function awaitLastTry({ app, signal }: Bench, first: StoredExecution): Promise<StoredExecution> {
  const deadline = performance.now() + app.settings.limits.testSeconds * 1000;
  const { executions } = app.database.of(first.tenant);
  for (let execution = first; ;) {
    execution = await awaitStoredEnd(app, execution, { time: deadline - performance.now(), signal });
    if (!execution.finished || execution.state !== "RETRIED") return execution;
    const watch = new Watch(app.live, [topics.changed(execution.id)], signal);
    try {
      let next: StoredExecution | undefined;
      while (!(next = await executions.findByKey(execution, rerunKey(execution.id)))) {
        if (signal.aborted || performance.now() > deadline) return execution;
        await watch.next(app.settings.pollTime);
      }
      execution = next;
    } finally {
      watch.close();
    }
  }
}

async function judgeCase(
  { app }: Bench,
  { assertions }: TestCase,
  { execution, files }: StartedCase,
): Promise<Findings> {
  const snapshot = await snapshotOf(app, execution);
  const results: AssertionResult[] = unexpectedEnding(assertions, execution);
  const errors: string[] = [];
  let { secrets } = execution;
  for (const [index, assertion] of assertions.entries()) {
    const { rendered, secrets: used } = await renderForCase(app, snapshot, files, (scope) => judge(assertion, scope));
    secrets = allSecrets(secrets, used);
    if ("error" in rendered) errors.push(`assertion ${index + 1}: ${rendered.error}`);
    else results.push(...rendered.value.map((result) => ({ ...result, index })));
  }
  return {
    execution,
    assertions: results.map((result) => presentResult(result, secrets)),
    errors: errors.map((error) => maskText(error, secrets)),
  };
}

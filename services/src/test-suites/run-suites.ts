import {
  didYouMean,
  type Flow,
  formatDiagnostic,
  reachableTasks,
  readTestSuite,
  type TestCase,
  type TestCaseResult,
  type TestSuiteResult,
  worstTestState,
} from "@millrace/core";
import type { StoredTestSuite, TestCaseOutline, TestSuiteKey } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { asRefusal, badInput, notFound } from "../errors.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";
import { findFlow, findRunnableFlow } from "../flows/read-flows.ts";
import { withTemplates } from "../flows/templates.ts";
import { newId } from "../ids.ts";
import { everyPage } from "../pages.ts";
import { getTestSuite, listTestSuites, testSuiteName } from "./read-suites.ts";
import { type Findings, runCase } from "./run-case.ts";

// Running takes flow:write. A case passes approvals, waits and concurrency limits, and the tasks that it does not mock
// are real, so it can do to a namespace whatever a changed flow could.

const CASES_AT_ONCE = 8;
const SUITES_AT_ONCE = 3;

export interface TestRunOptions {
  /** Aborts when the caller has left. What is running is killed, and the result is not kept. */
  readonly signal?: AbortSignal;
  /** Hears of each case as it ends. */
  readonly onCase?: (suite: TestSuiteKey, result: TestCaseResult) => void;
}

/** The flow as it would run now, and the suite's cases or the reasons that none of them can run. */
interface Plan {
  readonly revision: FlowRevision;
  readonly flow: Flow;
  readonly cases: readonly TestCase[];
  readonly errors: readonly string[];
}

/** Runs a suite, or with `caseIds` some of its cases, against the latest revision of its flow. */
export async function runTestSuite(
  app: App,
  actor: Actor,
  { caseIds, ...key }: TestSuiteKey & { readonly caseIds?: readonly string[] },
  options: TestRunOptions = {},
): Promise<TestSuiteResult> {
  authorize(actor, "flow:write", key.namespace);
  const suite = await getTestSuite(app, actor, key);
  const known = suite.cases.map(({ caseId }) => caseId);
  if (caseIds?.length === 0) badInput('"caseIds" must name a case. Leave it out to run them all');
  for (const id of caseIds ?? [])
    if (!known.includes(id)) badInput(`test suite ${testSuiteName(key)} has no case "${id}".${didYouMean(id, known)}`);
  return run(app, actor, suite, options, caseIds);
}

/** Runs the suites of one flow, or without `flowId` all of those in a namespace and below it. */
export async function runTestSuites(
  app: App,
  actor: Actor,
  search: { readonly namespace: string; readonly flowId?: string },
  options: TestRunOptions = {},
): Promise<TestSuiteResult[]> {
  const { namespace, flowId } = search;
  authorize(actor, "flow:write", namespace);
  // A misspelt name must not pass for one that has nothing wrong with it.
  if (flowId !== undefined) await findFlow(app, actor.tenant, { namespace, flowId });
  else if (!(await app.database.of(actor.tenant).namespaces.find(namespace))) notFound(`namespace ${namespace}`);
  const results: TestSuiteResult[] = [];
  for await (const suites of everyPage((page) => listTestSuites(app, actor, { namespace, flowId }, page)))
    results.push(...(await inParallel(suites, SUITES_AT_ONCE, (suite) => run(app, actor, suite, options))));
  return results;
}

async function run(
  app: App,
  actor: Actor,
  suite: StoredTestSuite,
  options: TestRunOptions,
  caseIds?: readonly string[],
): Promise<TestSuiteResult> {
  const { signal = new AbortController().signal, onCase } = options;
  const { namespace, suiteId, flowId, savedBy: author } = suite;
  const chosen = suite.cases.filter(({ caseId }) => caseIds?.includes(caseId) ?? true);
  const [id, startedAt] = [newId(), app.now()];
  const { revision, flow, cases, errors } = await plan(app, actor, suite);
  const details = { run: id, revision: suite.revision, flow: `${namespace}/${flowId}`, cases: chosen.length };
  await change(app, actor, (_, record) => Promise.resolve(record("testSuite.run", testSuiteName(suite), details)));

  const reached = new Set<string>();
  const results = await inParallel(chosen, CASES_AT_ONCE, async (outline) => {
    const [began, testCase] = [performance.now(), cases.find((one) => one.id === outline.caseId)];
    let findings: Findings | undefined;
    if (!suite.disabled && !outline.disabled)
      findings = testCase ? await runCase({ app, actor, revision, author, signal }, testCase) : { errors };
    for (const taskId of findings?.execution?.test?.reached ?? []) reached.add(taskId);
    const result = resultOf(outline, findings, Math.round(performance.now() - began));
    onCase?.({ namespace, suiteId }, result);
    return result;
  });
  const tasks = reachableTasks(flow);
  const result = {
    ...{ id, namespace, suiteId, flowId, flowRevision: revision.revision, startedAt, startedBy: actor.email },
    endedAt: app.now(),
    state: worstTestState(results.map(({ state }) => state)),
    cases: results,
    taskCount: tasks.length,
    unreachedTasks: tasks.filter((taskId) => !reached.has(taskId)),
  };
  // One case that passes must not make a failing suite look sound.
  const isWhole = suite.cases.every((one) => one.disabled || chosen.includes(one));
  if (isWhole && !signal.aborted) await app.database.of(actor.tenant).testSuites.keepResult(result, suite.revision);
  return result;
}

/** The suite is checked anew, because a task that it mocks may have been renamed, and would then run for real. */
async function plan(app: App, { tenant }: Actor, { namespace, flowId, source }: StoredTestSuite): Promise<Plan> {
  try {
    const revision = await findRunnableFlow(app, tenant, { namespace, flowId });
    const { flow } = await withTemplates(app, tenant, revision);
    const { suite, diagnostics } = readTestSuite(source, app.settings.limits, flow);
    const problems = diagnostics.filter(({ severity }) => severity === "ERROR");
    const errors = problems.slice(0, 5).map((one) => `the suite no longer fits its flow: ${formatDiagnostic(one)}`);
    return { revision, flow, cases: suite?.testCases ?? [], errors };
  } catch (error) {
    const refusal = asRefusal(error);
    if (!refusal) throw error;
    const revision = await findFlow(app, tenant, { namespace, flowId });
    return { revision, flow: revision.flow, cases: [], errors: [refusal.message] };
  }
}

/** One with no findings was skipped. */
function resultOf(outline: TestCaseOutline, findings: Findings | undefined, duration: number): TestCaseResult {
  const { execution, assertions = [], errors = [] } = findings ?? {};
  const judged = assertions.every(({ passed }) => passed) ? "SUCCESS" : "FAILED";
  return {
    ...{ caseId: outline.caseId, description: outline.description, duration, assertions, errors },
    state: !findings ? "SKIPPED" : errors.length > 0 || !execution ? "ERROR" : judged,
    executionId: execution?.id,
    executionState: execution?.state,
  };
}

async function inParallel<T, R>(items: readonly T[], width: number, work: (item: T) => Promise<R>): Promise<R[]> {
  const [queue, results] = [items.entries(), new Array<R>(items.length)];
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: width }, lane));
  return results;
}

import {
  type AssertionResult,
  type Limits,
  printJson,
  type TestCaseResult,
  testLinesIn,
  type TestSuiteResult,
} from "@millrace/core";
import type { SuiteFile } from "./read-project.ts";

export interface CaseReport extends TestCaseResult {
  readonly line: number;
  readonly assertions: readonly (AssertionResult & { readonly line: number })[];
  /** The last lines of its execution's log, if it went wrong: the database that holds them is thrown away. */
  readonly log: readonly string[];
}

export interface SuiteReport extends TestSuiteResult {
  readonly file: string;
  readonly cases: readonly CaseReport[];
}

export type Coverage = Pick<TestSuiteResult, "namespace" | "flowId" | "taskCount" | "unreachedTasks">;

export function wentWrong({ state }: Pick<TestCaseResult, "state">): boolean {
  return state === "FAILED" || state === "ERROR";
}

/** `logs` are by case. */
export function reportOn(
  { file, source, suite }: SuiteFile,
  result: TestSuiteResult,
  logs: ReadonlyMap<string, readonly string[]>,
  limits: Limits,
): SuiteReport {
  const lineOf = testLinesIn(source, limits);
  const cases = result.cases.map((one) => {
    const at = suite.testCases.findIndex(({ id }) => id === one.caseId);
    const assertions = one.assertions.map((assertion) => ({ ...assertion, line: lineOf(at, assertion.index) }));
    return { ...one, line: lineOf(at), assertions, log: logs.get(one.caseId) ?? [] };
  });
  return { ...result, file, cases };
}

/** For each flow, across all of its suites. */
export function coverageOf(reports: readonly SuiteReport[]): Coverage[] {
  const flows = new Map<string, Coverage>();
  for (const { namespace, flowId, taskCount, unreachedTasks: missed } of reports) {
    const soFar = flows.get(`${namespace}/${flowId}`)?.unreachedTasks ?? missed;
    const unreachedTasks = soFar.filter((taskId) => missed.includes(taskId));
    flows.set(`${namespace}/${flowId}`, { namespace, flowId, taskCount, unreachedTasks });
  }
  return [...flows.values()];
}

/** What went wrong with a case, each thing after its place. */
export function findingsOf(file: string, { line, errors, assertions }: CaseReport): string[] {
  const failed = assertions.filter(({ passed }) => !passed);
  return [
    ...errors.map((error) => `${file}:${line}  ${error}`),
    ...failed.flatMap(({ line, taskId, description, message, operator, expected, actual }) => [
      `${file}:${line}  ${[taskId, description, message].filter(Boolean).join(": ")}`,
      `  expected  ${operator} ${printJson(expected)}`,
      `  actual    ${printJson(actual)}`,
    ]),
  ].flatMap((text) => text.split("\n"));
}

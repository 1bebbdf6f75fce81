import { printJson, type TestState, toData, worstTestState } from "@millrace/core";
import { counted, type Output, printable } from "../terminal/output.ts";
import { formatElapsed } from "../terminal/progress.ts";
import { coverageOf, findingsOf, type SuiteReport, wentWrong } from "./report.ts";

const LOOKS = {
  SUCCESS: { mark: "✓", colour: "green", words: "passed" },
  FAILED: { mark: "✗", colour: "red", words: "failed" },
  ERROR: { mark: "!", colour: "red", words: "with an error" },
  SKIPPED: { mark: "-", colour: "gray", words: "skipped" },
} as const satisfies Record<TestState, object>;

export function printSuite(output: Output, { namespace, suiteId, file, cases }: SuiteReport): void {
  output.line(`${output.paint("bold", `${namespace}/${suiteId}`)} ${output.paint("gray", printable(file))}`);
  for (const one of cases) {
    const { mark, colour, words } = LOOKS[one.state];
    const note = one.state === "SKIPPED" ? words : formatElapsed(one.duration);
    output.line(`  ${output.paint(colour, mark)} ${one.caseId} ${output.paint("gray", `(${note})`)}`);
    for (const line of findingsOf(file, one)) output.line(`      ${printable(line)}`);
    for (const line of one.log) output.line(output.paint("gray", `      │ ${printable(line)}`));
  }
}

export function printSummary(output: Output, reports: readonly SuiteReport[]): void {
  output.line("");
  for (const { namespace, flowId, taskCount, unreachedTasks: missed } of coverageOf(reports)) {
    const finding = `tasks that no case reached (${missed.length} of ${taskCount}): ${missed.join(", ")}`;
    if (missed.length > 0) output.line(output.paint("yellow", `${namespace}/${flowId}: ${finding}`));
  }
  const cases = reports.flatMap((report) => report.cases);
  const counts = Object.entries(LOOKS).flatMap(([state, { words }]) => {
    const { length } = cases.filter((one) => one.state === state);
    return length > 0 ? `${length} ${words}` : [];
  });
  const summary = `${counted(cases.length, "case")} in ${counted(reports.length, "suite")}: ${counts.join(", ")}.`;
  output.line(output.paint(cases.some(wentWrong) ? "red" : "green", summary));
}

/** The names are those of the GraphQL schema. Executions' ids are left out, since the executions are gone. */
export function reportJson(reports: readonly SuiteReport[]): string {
  const suites = reports.map(({ file, namespace, suiteId, flowId, state, cases }) => ({
    ...{ file, namespace, suiteId, flowId, state },
    cases: cases.map(
      ({ caseId, description = null, line, state, executionState = null, duration, assertions, errors, log }) => ({
        ...{ caseId, description, line, state, executionState, duration, errors, log },
        assertions: assertions.map(
          ({
            line,
            operator,
            expression,
            expected,
            actual,
            passed,
            taskId = null,
            description = null,
            message = null,
          }) => ({ line, operator, expression, expected, actual, passed, taskId, description, message }),
        ),
      }),
    ),
  }));
  const state = worstTestState(reports.map((report) => report.state));
  return printJson(toData({ state, suites, flows: coverageOf(reports) }));
}

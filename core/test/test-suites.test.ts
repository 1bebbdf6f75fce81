import { expect, test } from "vitest";
import {
  Catalog,
  compileFlow,
  DEFAULT_LIMITS,
  engineTasks,
  formatDiagnostic,
  isTestSuiteSource,
  judge,
  OPERATORS,
  presentResult,
  printJson,
  reachableTasks,
  readTestSuite,
} from "../src/index.ts";

const HEAD = "id: s\nnamespace: tests\nflowId: f\ntestCases:\n";
const FLOW = `id: f
namespace: tests
inputs: [{ id: name, type: STRING }]
tasks:
  - { id: extract, type: core.debug.Return }
  - { id: "off", type: core.flow.Sequential, disabled: true, tasks: [{ id: inside, type: core.debug.Return }] }
  - { id: each, type: core.flow.ForEach, values: [a], tasks: [{ id: hold, type: core.flow.Pause }] }
`;
const { flow } = compileFlow(FLOW, new Catalog(engineTasks), DEFAULT_LIMITS);
const problems = (cases: string) =>
  readTestSuite(HEAD + cases, DEFAULT_LIMITS, flow).diagnostics.map((one) => formatDiagnostic(one));

function judged(assertion: string, secrets: string[] = []) {
  const { suite, diagnostics } = readTestSuite(`${HEAD}  - { id: a, assertions: [{ ${assertion} }] }`, DEFAULT_LIMITS);
  expect(diagnostics).toEqual([]);
  const scope = { now: 0, limits: DEFAULT_LIMITS, meter: { operations: 0 }, variable: () => undefined };
  return judge(suite.testCases[0].assertions[0], scope).map((result) => presentResult(result, secrets));
}

test("what does not fit the flow is reported where it is written", () => {
  expect(
    problems(`  - id: a
    fixtures:
      inputs: { nme: Ada }
      tasks:
        - id: extrct
        - { id: extract, value: x, answer: {} }
        - { id: hold, state: FAILED, answer: { inputs: { why: x } } }
      trigger: { id: daily }
    assertions:
      - value: 1
  - { id: a, assertions: [{ value: 1, in: [1], taskId: nope }] }`),
  ).toEqual([
    '7:22  case "a": the flow has no input "nme". Did you mean "name"?',
    '9:15  case "a": the flow has no task "extrct". Did you mean "extract"?',
    '10:33  case "a": task "extract" is in no loop, so it has no "value"',
    '10:44  case "a": task "extract" does not pause, so it takes no "answer"',
    '11:13  case "a": a task that is given an "answer" runs, so it can\'t have "outputs" or a "state"',
    '11:63  case "a": task "hold" has no input "why".',
    '12:22  case "a": the flow has no trigger "daily".',
    `14:9  case "a": an assertion needs an operator with a value: one of ${OPERATORS.join(", ")}`,
    '15:11  case "a": another case already has this id',
    '15:56  case "a": the flow has no task "nope".',
  ]);
  expect(problems('  - { id: a, assertions: [{ value: "{{ 1 + }}", equalsTo: 1 }] }').join("\n")).toMatch(
    /^5:\d+ {2}in "testCases\[0].assertions\[0].value".*\n5:49 .*Did you mean "equalTo"\?$/,
  );
});

test("a case has either of Kestra's types, or none", () => {
  const typed = (type: string) => problems(`  - { id: a, ${type} assertions: [{ value: 1, equalTo: 1 }] }`);
  for (const type of ["", "type: io.kestra.core.tests.flow.UnitTest,", "type: io.kestra.core.test.flow.UnitTest,"])
    expect(typed(type)).toEqual([]);
  expect(typed("type: Other,")).toHaveLength(1);
  expect([HEAD, FLOW].map((source) => isTestSuiteSource(source, DEFAULT_LIMITS))).toEqual([true, false]);
});

test.each([
  ["{{ null }}", "isNull: true, isNotNull: false", "isNull: false, isNotNull: true, startsWith: n, lessThan: 1"],
  [
    "200",
    "equalTo: 200, notEqualTo: 2, in: [200, 201], notIn: [404]",
    "equalTo: 2, notEqualTo: 200, in: [], notIn: [200]",
  ],
  ["{{ 1 }}", "equalTo: 1.0, greaterThanOrEqualTo: 1, lessThanOrEqualTo: 1", "greaterThan: 1, lessThan: 1"],
  ["10", "greaterThan: 9, lessThan: '10.5'", "greaterThanOrEqualTo: 11, lessThanOrEqualTo: 9, equalTo: '10.0'"],
  ["{{ 9007199254740993 }}", "greaterThan: 9007199254740992", "equalTo: 9007199254740992"],
  ["prod-1.json", "startsWith: prod-, endsWith: .json, contains: 1", "startsWith: rod, endsWith: prod, contains: x"],
  ["no", "equalTo: no, isNotNull: true", "equalTo: false, greaterThan: 0, lessThan: 0"],
  ["{{ ['ab', 1] }}", "equalTo: [ab, 1], contains: 1", "equalTo: [1, ab], contains: a"],
  ["{{ {'a': 1, 'b': [2]} }}", "equalTo: { b: [2], a: 1 }, contains: b", "equalTo: { a: 1 }, contains: c"],
  ["2030-01-01T02:00:00+02:00", "lessThan: '2030-01-01T01:00:00Z'", "greaterThan: '2030-01-01T00:00:00Z'"],
])("%s meets %s, and none of %s", (value, holding, failing) => {
  const outcomes = (operators: string) =>
    new Set(judged(`value: "${value}", ${operators}`).map(({ passed }) => passed));
  expect([outcomes(holding), outcomes(failing)]).toEqual([new Set([true]), new Set([false])]);
});

test("a result has the actual and the expected value, and a message, with no secret in them", () => {
  expect(judged('value: "{{ 1 + 1 }}", equalTo: 3')).toMatchObject([
    { actual: 2n, expected: 3n, message: "expected {{ 1 + 1 }} to equal 3, but it was 2" },
  ]);
  const messages = 'successMessage: "good {{ 1 }}", errorMessage: "bad {{ 2 }}"';
  expect(judged(`value: 5, greaterThan: 1, lessThan: 2, ${messages}`).map(({ message }) => message)).toEqual([
    "good 1",
    "bad 2",
  ]);
  const [long] = judged(`value: "${"x".repeat(3995)}hunter2 and more", equalTo: [hunter2]`, ["hunter2"]);
  expect(printJson([long.actual, long.expected, long.message, long.expression])).not.toContain("hun");
  expect(() => judged("value: 1, lessThan: many")).toThrow("only a number");
});

test("tasks inside a disabled one can't be reached", () => {
  expect(reachableTasks(flow)).toEqual(["extract", "each", "hold"]);
});

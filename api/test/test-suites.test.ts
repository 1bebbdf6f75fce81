import { expect, test } from "vitest";
import { source } from "../../services/test/instance.ts";
import { codeOf, serve } from "./served.ts";

const SUITE = `id: nap-test
namespace: tests
flowId: test
testCases:
  - { id: rested, assertions: [{ value: "{{ [tasks.nap.state, 1.0] }}", equalTo: [FAILED, 1] }] }
  - { id: other, disabled: true, assertions: [{ value: 1, equalTo: 1 }] }`;
const KEY = 'namespace: "tests", suiteId: "nap-test"';
const RESULT = "{ state unreachedTasks cases { caseId state assertions { operator expected actual passed } } }";

test("a suite is checked, saved, run, read and deleted through GraphQL", async () => {
  const { ask } = await serve();
  const withSource = (kind: string, field: string, text: string) =>
    ask(`${kind}($source: String!) { it: ${field} }`, { source: text });
  const flow = source("tasks: [{ id: nap, type: core.flow.Sleep, duration: PT48H }]");
  await withSource("mutation", "saveFlow(source: $source) { revision }", flow);
  const wrong = SUITE.replace("disabled: true", "fixtures: { tasks: [{ id: np }] }");
  expect((await withSource("query", "validateTestSuite(source: $source) { line column }", wrong)).data.it).toEqual([
    { line: 6, column: 44 },
  ]);
  const saved = await withSource("mutation", "saveTestSuite(source: $source) { revision cases { disabled } }", SUITE);
  expect(saved.data.it).toEqual({ revision: 1, cases: [{ disabled: false }, { disabled: true }] });

  const { data } = await ask(`mutation { runTestSuite(${KEY}, caseIds: ["rested"]) ${RESULT} }`);
  const assertions = [{ operator: "equalTo", expected: ["FAILED", 1], actual: ["SUCCESS", 1], passed: false }];
  expect(data.runTestSuite).toEqual({
    state: "FAILED",
    unreachedTasks: [],
    cases: [{ caseId: "rested", state: "FAILED", assertions }],
  });
  const read = await ask(`{ testSuites { nodes { lastResult ${RESULT} } }
    real: executions { totalCount } tests: executions(filter: { tests: true }) { totalCount } }`);
  expect(read.data).toEqual({
    testSuites: { nodes: [{ lastResult: data.runTestSuite }] },
    real: { totalCount: 0 },
    tests: { totalCount: 1 },
  });
  const all = (namespace: string) => ask(`mutation { runTestSuites(namespace: "${namespace}") { cases { state } } }`);
  expect((await all("tests")).data.runTestSuites).toEqual([{ cases: [{ state: "FAILED" }, { state: "SKIPPED" }] }]);
  expect(codeOf(await all("test"))).toBe("NOT_FOUND");

  await ask(`mutation { deleteTestSuite(${KEY}) }`);
  expect(codeOf(await ask(`{ testSuite(${KEY}) { revision } }`))).toBe("NOT_FOUND");
});

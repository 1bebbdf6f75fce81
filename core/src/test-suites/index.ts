export { reachableTasks } from "./coverage.ts";
export { renderInputs, renderMock, renderValues } from "./fixtures.ts";
export { judge, presentResult, unexpectedEnding } from "./judge.ts";
export { testLinesIn } from "./lines.ts";
export { isTestSuiteSource, type ReadSuite, readTestSuite } from "./read-suite.ts";
export * from "./results.ts";
export {
  type Assertion,
  type Operator,
  OPERATORS,
  type TestCase,
  type TestSuite,
  testSuiteProperties,
  UNIT_TEST,
} from "./suite.ts";

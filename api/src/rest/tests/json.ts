import {
  type DataMap,
  isDataMap,
  loadYaml,
  nodeToData,
  normalizeYaml,
  type TestCaseResult,
  type TestSuiteResult,
  toDataMap,
  UNIT_TEST,
} from "@millrace/core";
import { type App, executionUrl, type StoredTestSuite } from "@millrace/services";

/** A suite as it is written, with what Kestra adds to it. Its clients need the `type` that ours may leave out. */
export function suiteJson(app: App, { namespace, suiteId: id, flowId, source, disabled }: StoredTestSuite): DataMap {
  const { root } = loadYaml(normalizeYaml(source), app.settings.limits);
  const data = root && nodeToData(root);
  const written: DataMap = isDataMap(data) ? data : new Map();
  const testCases = [written.get("testCases")]
    .flat()
    .filter(isDataMap)
    .map((one) => new Map([...one, ["type", one.get("type") ?? UNIT_TEST]]));
  return new Map([...written, ...toDataMap({ id, namespace, flowId, testCases, source, disabled, deleted: false })]);
}

export function resultJson(app: App, tenant: string, result: TestSuiteResult): object {
  const { id, suiteId: testSuiteId, namespace, flowId, state, unreachedTasks } = result;
  const [startDate, endDate] = [new Date(result.startedAt).toISOString(), new Date(result.endedAt).toISOString()];
  const results = result.cases.map((one) => caseJson(app, tenant, one));
  return { id, testSuiteId, namespace, flowId, state, startDate, endDate, results, unreachedTasks };
}

function caseJson(
  app: App,
  tenant: string,
  { caseId, executionId, state, assertions, errors }: TestCaseResult,
): object {
  return {
    ...{ testId: caseId, testType: UNIT_TEST, executionId, state },
    url: executionId && executionUrl(app, tenant, executionId),
    assertionResults: assertions.map(({ operator, expected, actual, passed, taskId, description, message }) => ({
      ...{ operator, expected, actual, taskId, description },
      isSuccess: passed,
      errorMessage: passed ? undefined : message,
    })),
    errors: errors.map((message) => ({ message })),
  };
}

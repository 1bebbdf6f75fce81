import type { TestSuiteResult } from "@millrace/core";
import {
  type Actor,
  authorize,
  everyPage,
  listTestSuites,
  runTestSuite,
  type TestSuiteKey,
  testSuiteName,
} from "@millrace/services";
import { z } from "zod";
import { json } from "../answers.ts";
import { type Call, contextOf, jsonOf } from "../call.ts";
import { memberRoute } from "../router.ts";
import { resultJson } from "./json.ts";
import { keyOf, suitesMatching } from "./suites.ts";

const runRequest = z.strictObject({ testCases: z.array(z.string()).nullish() });
const queryRequest = z.strictObject({
  namespace: z.string().nullish(),
  flowId: z.string().nullish(),
  includeChildNamespaces: z.boolean().default(true),
});
const lastRequest = z.strictObject({
  testSuiteIds: z.array(z.strictObject({ namespace: z.string(), id: z.string() })).nullish(),
});

export const runRoutes = [
  memberRoute("POST", "tests/{namespace}/{id}/run", [], async (call, actor) => {
    const { testCases } = await jsonOf(call, runRequest, '{"testCases": ["a_case"]}', {});
    return json(
      resultJson(
        call.app,
        actor.tenant,
        await run(call, actor, keyOf(call), testCases?.length ? testCases : undefined),
      ),
    );
  }),
  memberRoute("POST", "tests/run", [], async (call, actor) => {
    const requestMade = await jsonOf(call, queryRequest, '{"namespace": "shop", "includeChildNamespaces": true}');
    if (requestMade.namespace) authorize(actor, "flow:write", requestMade.namespace);
    const keys: TestSuiteKey[] = [];
    for await (const suites of suitesMatching(call.app, actor, requestMade))
      keys.push(...suites.map(({ namespace, suiteId }) => ({ namespace, suiteId })));
    // A refusal must not come after some have run.
    for (const { namespace } of keys) authorize(actor, "flow:write", namespace);
    const results: TestSuiteResult[] = [];
    for (const key of keys) results.push(await run(call, actor, key));
    return json({
      requestMade,
      tenantId: actor.tenant,
      numberOfTestSuitesToBeRun: results.length,
      numberOfTestCasesToBeRun: results.flatMap(({ cases }) => cases).length,
      results: results.map((result) => resultJson(call.app, actor.tenant, result)),
    });
  }),
  memberRoute("POST", "tests/results/search/last", [], async (call, actor) => {
    const { testSuiteIds } = await jsonOf(
      call,
      lastRequest,
      '{"testSuiteIds": [{"namespace": "shop", "id": "a_suite"}]}',
    );
    const wanted =
      testSuiteIds && new Set(testSuiteIds.map(({ namespace, id }) => testSuiteName({ namespace, suiteId: id })));
    const results: object[] = [];
    for await (const suites of everyPage((page) => listTestSuites(call.app, actor, {}, page)))
      for (const { lastResult } of suites)
        if (lastResult && (wanted?.has(testSuiteName(lastResult)) ?? true))
          results.push(resultJson(call.app, actor.tenant, lastResult));
    return json({ results });
  }),
];

/** A run may take long enough for the caller to lose their access. */
async function run(call: Call, actor: Actor, key: TestSuiteKey, caseIds?: string[]): Promise<TestSuiteResult> {
  const { gone, checkAgain } = contextOf(call);
  const result = await runTestSuite(call.app, actor, { ...key, caseIds }, { signal: gone() });
  authorize(await checkAgain(), "execution:read", key.namespace);
  return result;
}

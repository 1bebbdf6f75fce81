import { expect, test } from "vitest";
import { source } from "../../services/test/instance.ts";
import { BASIC, serve } from "./served.ts";

const suite = (namespace: string, expected = "hi") => `id: checks
namespace: ${namespace}
flowId: greet
testCases:
  - { id: says, assertions: [{ value: "{{ outputs.say.value }}", equalTo: ${expected} }] }
  - { id: ends, assertions: [{ value: "{{ execution.state }}", equalTo: SUCCESS }] }`;

test("suites are saved, found, run and deleted by Kestra's routes", async () => {
  const { origin, ask } = await serve();
  const call = async (method: string, path: string, given?: string | object) => {
    const body = typeof given === "object" ? JSON.stringify(given) : given;
    const response = await fetch(`${origin}/api/v1/main/tests${path}`, { method, headers: BASIC, body });
    return { status: response.status, ...(await response.json()) };
  };
  for (const namespace of ["shop", "shop.eu"]) {
    const flow = source("tasks: [{ id: say, type: core.debug.Return, format: hi }]", "greet", namespace);
    await ask("mutation($flow: String!) { saveFlow(source: $flow) { revision } }", { flow });
    expect(await call("POST", "", suite(namespace))).toMatchObject({
      ...{ status: 200, id: "checks", namespace, flowId: "greet", source: suite(namespace) },
      testCases: [{ id: "says", type: "io.kestra.core.tests.flow.UnitTest" }, { id: "ends" }],
    });
  }
  expect((await call("POST", "", suite("shop", "other"))).status).toBe(409);
  expect((await call("PUT", "/shop/checks", suite("shop.eu"))).status).toBe(422);
  expect((await call("PUT", "/shop/checks", suite("shop", "bye"))).status).toBe(200);
  expect((await call("GET", "/shop/checks")).source).toContain("bye");
  expect((await call("POST", "/validate", suite("shop"))).constraints).toBeUndefined();
  expect((await call("POST", "/validate", suite("shop").replace("equalTo", "equals"))).constraints).toContain(
    '"equals"',
  );

  const found = async (query: string) =>
    (await call("GET", `/search?${query}`)).results.map(({ namespace }) => namespace);
  expect(await found("namespace=shop&flowId=greet")).toEqual(["shop", "shop.eu"]);
  expect(await found("namespace=shop&includeChildNamespaces=false")).toEqual(["shop"]);
  expect(await found("size=1&page=2")).toEqual(["shop.eu"]);

  expect(await call("POST", "/shop/checks/run")).toMatchObject({
    ...{ testSuiteId: "checks", state: "FAILED" },
    results: [
      { testId: "says", assertionResults: [{ operator: "equalTo", expected: "bye", actual: "hi", isSuccess: false }] },
      { testId: "ends", state: "SUCCESS", errors: [] },
    ],
  });
  expect((await call("POST", "/shop/checks/run", { testCases: ["ends"] })).results).toHaveLength(1);
  const all = await call("POST", "/run", { namespace: "shop", includeChildNamespaces: true });
  expect(all).toMatchObject({ numberOfTestCasesToBeRun: 4, results: [{ state: "FAILED" }, { state: "SUCCESS" }] });
  const last = await call("POST", "/results/search/last", { testSuiteIds: [{ namespace: "shop.eu", id: "checks" }] });
  expect(last.results).toEqual([all.results[1]]);

  expect((await call("DELETE", "/shop/checks")).status).toBe(200);
  expect((await call("GET", "/shop/checks")).status).toBe(404);
});

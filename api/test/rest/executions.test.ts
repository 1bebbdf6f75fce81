import * as services from "@millrace/services";
import { expect, test, vi } from "vitest";
import { BASIC, codeOf } from "../served.ts";
import { form, scene } from "./scene.ts";

test("a form starts an execution, and what is wrong with a request is said in JSON", async () => {
  const { call, save, cookie, faults } = await scene();
  const flow = `inputs: [{ id: n, type: INT, defaults: 1 }, { id: text, type: STRING, defaults: "" }]
tasks: [{ id: t, type: core.debug.Return, format: "{{ inputs.n }} {{ inputs.text | length }}" }]`;
  await save(flow);
  const path = "main/executions/tests/test";
  const { json } = await call(
    "POST",
    `${path}?wait=true&labels=a:b:c`,
    form({ n: "9007199254740993", text: "é".repeat(600_000) }),
  );
  expect(json).toMatchObject({
    state: { current: "SUCCESS" },
    labels: expect.arrayContaining([{ key: "a", value: "b:c" }]),
    taskRunList: [{ taskId: "t", outputs: { value: "9007199254740993 600000" } }],
  });
  const again = { headers: { ...BASIC, "idempotency-key": "once" } };
  expect((await call("POST", "executions/tests/test", again)).json.id).toBe((await call("POST", path, again)).json.id);

  const cut = { headers: { ...BASIC, "content-type": "multipart/form-data; boundary=x" }, body: "--x\r\n" };
  for (const [status, message, ...request] of [
    [422, '"n"', "POST", path, form({ n: "x" })],
    [422, "is a file", "POST", path, form({ text: new Blob(["x"]) })],
    [422, "can't be read", "POST", path, cut],
    [422, "can't be read", "POST", path, { body: "{}" }],
    [422, "key:value", "POST", `${path}?labels=a`],
    [422, '"scheduleDate" must be', "POST", `${path}?scheduleDate=2042-01-01T00:00:00`],
    [400, "breakpoints", "POST", `${path}?breakpoints=t`],
    [401, "Authorization", "POST", path, { headers: { cookie: await cookie() } }],
    [404, "no flow", "POST", `${path}-not`],
    [404, "no tenant", "POST", "other/executions/tests/test"],
    [404, "no such route", "GET", "main/plugins"],
    [405, "only POST", "DELETE", path],
    [400, "percent", "POST", `${path}%zz`],
    [422, "NUL", "POST", `${path}%00`],
  ] as [number, string, string, string, RequestInit?][])
    expect(await call(...request), message).toMatchObject({
      status,
      json: { message: expect.stringContaining(message) },
    });
  await save(`${flow}\ndisabled: true`);
  expect([(await call("POST", path)).status, faults]).toEqual([409, []]);
});

test("an execution with a scheduleDate waits for it, however its client writes an instant", async () => {
  const { call, save } = await scene();
  await save("tasks: [{ id: t, type: core.debug.Return }]");
  for (const scheduleDate of [
    "2042-01-01T00:00:00Z",
    "2042-01-01 01:00:00+01:00",
    "2042-01-01T01:00+01:00[Europe/Paris]",
  ]) {
    const { json } = await call("POST", `executions/tests/test?${new URLSearchParams({ scheduleDate })}`);
    expect([json.state.current, Date.parse(json.scheduleDate)], scheduleDate).toEqual(["CREATED", Date.UTC(2042, 0)]);
  }
});

test("a caller whose token is revoked while they wait is not given the result", async () => {
  const { ask, call, save } = await scene();
  await save("tasks: [{ id: p, type: core.flow.Pause }]");
  const { id, token } = (await ask('mutation { createApiToken(name: "ci") { id token } }')).data.createApiToken;
  const waiting = call("POST", "executions/tests/test?wait=true", { headers: { authorization: `Bearer ${token}` } });
  const paused = await vi.waitUntil(
    async () => (await call("GET", "executions/search?state=PAUSED")).json.results[0],
    10_000,
  );
  await ask("mutation($id: ID!) { revokeApiToken(id: $id) }", { id });
  expect((await call("POST", `executions/${paused.id}/resume`)).status).toBe(204);
  expect((await waiting).status).toBe(401);
});

test("a search filters and pages, and refuses a filter that it would have to pass over", async () => {
  const { call, save } = await scene();
  await save("tasks: [{ id: t, type: core.debug.Return }]");
  await save("tasks: [{ id: t, type: core.execution.Fail }]", "test", "tests.below");
  const ids = [];
  for (const path of ["tests/test?labels=k:1", "tests/test?labels=k:2", "tests.below/test?labels=k:1"])
    ids.push((await call("POST", `executions/${path}`)).json.id);
  const search = (query: string) => call("GET", `main/executions/search?${query}`);
  for (const [query, total, found] of [
    ["", 3, [2, 1, 0]],
    ["size=2&page=2", 3, [0]],
    ["filters[labels][EQUALS][k]=1", 2, [2, 0]],
    ["filters[namespace][EQUALS]=tests", 2, [1, 0]],
    ["filters[namespace][PREFIX]=tests&filters[flowId][EQUALS]=test", 3, [2, 1, 0]],
    ["filters[state][IN]=FAILED,KILLED", 1, [2]],
    ["filters[state][NOT_IN]=FAILED&labels=k:2", 1, [1]],
    ["state=FAILED&state=SUCCESS&namespace=tests.below&timeRange=PT1H", 1, [2]],
    ["startDate=2999-01-01T00:00:00Z", 0, []],
    ["filters[startDate][LESS_THAN_OR_EQUAL_TO]=2001-01-01T00:00:00Z", 0, []],
    ["childFilter=CHILD", 0, []],
  ] as const) {
    const { json } = await search(query);
    expect([json.total, json.results.map(({ id }) => ids.indexOf(id))], query).toEqual([total, found]);
  }
  expect((await search("filters[flowId][EQUALS]=none")).text).toBe('{"results":[],"total":0}');
  for (const query of ["filters[labels][NOT_EQUALS][k]=1", "filters[state][IN]=DONE", "q=x", "flowId=a&flowId=b"])
    expect((await search(query)).status, query).toBe(400);
});

test("a correlation id is set at creation, never changes, and finds subflows, reruns and replays", async () => {
  const { app, actor, ask, call, save, clock, delivered } = await scene();
  await save("tasks: [{ id: t, type: core.debug.Return }]", "child");
  await save(`retry: { type: constant, interval: PT1S, maxAttempts: 2, behavior: CREATE_NEW_EXECUTION }
tasks: [{ id: call, type: core.flow.Subflow, namespace: tests, flowId: child }, { id: f, type: core.execution.Fail }]`);
  const start = `mutation($labels: JSON) { startExecution(input: { namespace: "tests", flowId: "test", labels: $labels }) { id } }`;
  const { id } = (await ask(start, { labels: { "system.correlationId": "order-1" } })).data.startExecution;
  async function settle() {
    for (let round = 0; round < 3; round++) {
      while (delivered.length > 0) await services.fireEffect(app, delivered.shift());
      clock.advance("PT2S");
      await services.sweep(app);
    }
  }
  await settle();
  await services.replayExecution(app, actor, id, {});
  await settle();
  const lineage = (await call("GET", "executions/search?size=50&filters[labels][EQUALS][system.correlationId]=order-1"))
    .json;
  expect(lineage.total).toBe((await call("GET", "executions/search")).json.total);
  expect(
    lineage.results
      .map(({ flowId }) => flowId)
      .sort()
      .join(),
  ).toBe("child,child,child,child,test,test,test,test");

  const relabel =
    "mutation($id: ID!, $labels: JSON, $remove: [String!]) { labelExecution(id: $id, labels: $labels, remove: $remove) { id } }";
  for (const change of [{ labels: { "system.correlationId": "x" } }, { remove: ["system.correlationId"] }])
    expect(await ask(relabel, { id, ...change }).then((result) => [codeOf(result), result.errors[0].message])).toEqual([
      "BAD_USER_INPUT",
      expect.stringContaining("system."),
    ]);
  const labels = "labels: { system.correlationId: x }";
  for (const flow of [
    `tasks: [{ id: t, type: core.execution.Labels, ${labels} }]`,
    `tasks: [{ id: t, type: core.debug.Return }]\nsla: [{ id: s, type: MAX_DURATION, duration: PT1S, behavior: NONE, ${labels} }]`,
  ])
    await expect(save(flow)).rejects.toThrow('no key that starts with "system."');
});

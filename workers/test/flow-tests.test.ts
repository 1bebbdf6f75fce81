import { DEFAULT_LIMITS } from "@millrace/core";
import * as services from "@millrace/services";
import { expect, test, type TestContext } from "vitest";
import { sql } from "../../prisma/test/empty-database.ts";
import { addMember, refusal, source } from "../../services/test/instance.ts";
import { eventually, openInstallation, shell } from "./installation.ts";

const HOUR = 3600;
const KEY = { namespace: "tests", suiteId: "suite" };
const suiteOf = (flowId: string, cases: string) => `id: suite\nnamespace: tests\nflowId: ${flowId}\ntestCases:${cases}`;
const ends = (state: string) => `{ value: "{{ execution.state }}", equalTo: ${state} }`;
const sleep = (id: string, time: string) => `{ id: ${id}, type: core.flow.Sleep, duration: ${time} }`;
/** Gives the whole hours since the execution began. */
const clock = (id: string) =>
  `{ id: ${id}, type: core.debug.Return, format: "{{ ((now() | timestamp) - (execution.startDate | timestamp)) / ${HOUR} }}" }`;
const at = (id: string, hours: number) => `{ value: "{{ outputs.${id}.value }}", equalTo: ${hours} }`;
const summary = ({ cases }) =>
  Object.fromEntries(
    cases.map(({ caseId, state, errors, assertions }) => [
      caseId,
      [state, ...assertions.filter(({ passed }) => !passed).map(({ message }) => message), ...errors].join(": "),
    ]),
  );

async function openBench(context: TestContext, limits = {}) {
  const site = await openInstallation("postgres", context, {
    limits: { ...DEFAULT_LIMITS, testSeconds: 20, ...limits },
  });
  await site.addWorker();
  const { app, actor } = site;
  const save = (body: string, id: string, namespace?: string) =>
    services.saveFlow(app, actor, source(body, id, namespace));
  async function run(body: string, cases: string) {
    await save(body, "tested");
    await services.saveTestSuite(app, actor, suiteOf("tested", cases));
    return services.runTestSuite(app, actor, KEY);
  }
  /** How one case with these assertions goes. */
  const outcome = async (body: string, ...assertions: string[]) =>
    summary(await run(body, ` [{ id: only, assertions: [${assertions.join(", ")}] }]`)).only;
  return { ...site, save, run, outcome };
}

test("fixtures stand in for inputs, files, tasks, triggers and people", async (context) => {
  const { app, actor, run, url } = await openBench(context);
  await services.writeNamespaceFile(app, actor, { namespace: "tests", path: "kept.txt", body: [Buffer.from("kept")] });
  const mocked = await run(
    `inputs: [{ id: zip, type: STRING, defaults: none }, { id: sheet, type: FILE, required: false }]
tasks:
  - { id: fetch, type: core.http.Download, uri: "{{ undefined }}", retry: { type: constant, interval: PT1H, maxAttempts: 3 } }
  - { id: call, type: core.flow.Subflow, namespace: tests, flowId: missing }
  - { id: branch, type: core.flow.If, condition: "{{ undefined }}", then: [{ id: never, type: core.execution.Fail }] }
  - { id: skipped, type: core.execution.Fail, runIf: "{{ false }}" }
  - { id: each, type: core.flow.ForEach, values: [a, b], tasks: [{ id: one, type: core.debug.Return }] }
errors: [{ id: alarm, type: core.debug.Return, format: rang }]`,
    `
  - id: all
    fixtures:
      inputs: { zip: 01234, sheet: "{{ files['in.csv'] }}" }
      files: { in.csv: "a,{{ b }}" }
      trigger: { variables: { body: { n: 7 } } }
      tasks:
        - { id: fetch, outputs: { uri: "{{ fileURI('kept.txt') }}", zip: "{{ inputs.zip }}" } }
        - { id: call }
        - { id: branch, state: WARNING }
        - { id: skipped }
        - { id: one, outputs: { value: any } }
        - { id: one, value: b, outputs: { value: bee } }
    assertions:
      - { value: "{{ [outputs.fetch.zip, read(inputs.sheet), read(outputs.fetch.uri)] }}", equalTo: ["01234", "{{ read(files['in.csv']) }}", kept] }
      - { value: "{{ fileSize(inputs.sheet) }}", equalTo: 9 }
      - { value: "{{ [outputs.one.a.value, outputs.one.b.value, trigger.body.n] }}", equalTo: [any, bee, 7] }
      - { value: "{{ [tasks.skipped.state, execution.state] }}", equalTo: [SKIPPED, WARNING] }
  - id: expected
    fixtures: &failing { tasks: [{ id: fetch, state: FAILED }] }
    assertions: [${ends("FAILED")}, { value: "{{ outputs.alarm.value }}", equalTo: rang }]
  - { id: surprise, fixtures: *failing, assertions: [{ value: 1, equalTo: 1 }] }
  - { id: typo, fixtures: *failing, assertions: [${ends("FAILED")}, { value: "{{ nothing }}", isNull: true }] }
  - { id: unstarted, fixtures: { inputs: { sheet: "{{ files.none }}" } }, assertions: [${ends("FAILED")}] }
  - { id: later, disabled: true, assertions: [${ends("FAILED")}] }`,
  );
  expect(summary(mocked)).toEqual({
    all: "SUCCESS",
    expected: "SUCCESS",
    surprise: expect.stringMatching(/^FAILED: the execution ended FAILED: task "fetch": its fixture makes it fail/),
    typo: expect.stringMatching(/^ERROR: assertion 2: .*nothing/),
    unstarted: expect.stringMatching(/^ERROR: in "fixtures": .*none/),
    later: "SKIPPED",
  });
  expect(mocked).toMatchObject({ state: "ERROR", taskCount: 8, unreachedTasks: ["never", "skipped"] });
  const part = await services.runTestSuite(app, actor, { ...KEY, caseIds: ["expected"] });
  expect(summary(part)).toEqual({ expected: "SUCCESS" });
  expect((await services.getTestSuite(app, actor, KEY)).lastResult).toEqual(mocked);

  const answered = await run(
    `tasks:
  - { id: hold, type: core.flow.Pause, onResume: [{ id: approved, type: BOOL }, { id: count, type: INT, defaults: 1 }] }
  - id: review
    type: core.flow.Approval
    timeout: P2D
    requiredApprovals: 2
    commentRequired: ON_DENY
    assignment: { groups: [nobody-here] }
    slack: { channel: "#releases" }`,
    `
  - id: agreed
    fixtures: { tasks: [{ id: hold, answer: { inputs: { count: 3 } } }, { id: review, answer: { comment: fine } }] }
    assertions:
      - { value: "{{ outputs.hold.onResume }}", equalTo: { approved: true, count: 3 } }
      - { value: "{{ [outputs.review.decision, outputs.review.comment] }}", equalTo: [APPROVED, fine] }
  - id: denied
    fixtures: { tasks: [{ id: hold, answer: { inputs: { approved: false } } }, { id: review, answer: { decision: DENIED, comment: x } }] }
    assertions: [${ends("CANCELLED")}, { value: "{{ outputs.hold.decision }}", equalTo: DENIED }]
  - id: expired
    fixtures: { tasks: [{ id: hold }] }
    assertions: [${ends("CANCELLED")}, { value: "{{ outputs.review.decision }}", equalTo: EXPIRED }]
  - { id: wrong, fixtures: { tasks: [{ id: hold, answer: { inputs: { count: many } } }] }, assertions: [${ends("KILLED")}] }
  - { id: silent, assertions: [${ends("KILLED")}] }`,
  );
  expect(summary(answered)).toEqual({
    agreed: "SUCCESS",
    denied: "SUCCESS",
    expired: "SUCCESS",
    wrong: expect.stringMatching(/^ERROR: the answer to task "hold" is refused: input "count"/),
    silent: 'ERROR: task "hold" is paused, and nothing answers it. Give it a fixture with an "answer"',
  });
  expect(await sql(url, "SELECT execution_id FROM approvals UNION SELECT execution_id FROM slack_notices")).toEqual([]);
});

test("time leaps, in order, and never for ever", async (context) => {
  const { outcome, save, url } = await openBench(context, { testWaits: 12 });
  const lane = (id: string, ...tasks: string[]) =>
    `{ id: ${id}, type: core.flow.Sequential, tasks: [${tasks.join(", ")}] }`;
  const parallel = (...lanes: string[]) =>
    `tasks: [{ id: all, type: core.flow.Parallel, tasks: [${lanes.join(", ")}] }]`;
  const call = (flowId: string) => `{ id: call, type: core.flow.Subflow, namespace: tests, flowId: ${flowId} }`;
  await save(`tasks: [${sleep("nap", "PT5H")}]`, "slow");
  await save("tasks: [{ id: hold, type: core.flow.Pause }]", "stuck");
  const year = shell(
    "year",
    `echo '::{"outputs":{"seen":"{{ ((now() | timestamp) - (execution.startDate | timestamp)) / ${HOUR} }}"}}::'`,
  );

  expect(
    await outcome(
      parallel(
        lane("a", sleep("long", "PT48H"), clock("last")),
        lane("b", sleep("short", "PT1H"), year, clock("first"), sleep("again", "PT2H"), clock("second")),
        lane("c", call("slow"), clock("called")),
      ),
      ...[at("first", 1), at("second", 3), at("called", 5), at("last", 48)],
      '{ value: "{{ outputs.year.vars.seen }}", equalTo: 1 }',
    ),
  ).toBe("SUCCESS");

  const failsAt = (hours: number) => [ends("FAILED"), at("end", hours)];
  const failing = (retry: string) =>
    `{ id: f, type: core.execution.Fail, retry: { type: constant, interval: PT2H, ${retry} } }`;
  const timed = (task: string) => `{ id: box, type: core.flow.Sequential, timeout: PT2H, tasks: [${task}] }`;
  const then = `\nfinally: [${clock("end")}]`;
  const folder = `{ id: dir, type: core.flow.WorkingDirectory, tasks: [${shell("bad", "false", ", retry: { type: constant, interval: PT2H, maxAttempts: 2 }")}] }`;
  for (const task of [timed(sleep("nap", "P9D")), timed(call("slow")), failing("maxAttempts: 2"), folder])
    expect(await outcome(`tasks: [${task}]${then}`, ...failsAt(2)), task).toBe("SUCCESS");
  const sla = "sla: [{ id: late, type: MAX_DURATION, duration: PT3H, behavior: FAIL }]";
  expect(await outcome(`${sla}\ntasks: [{ id: hold, type: core.flow.Pause }]${then}`, ...failsAt(3))).toBe("SUCCESS");
  const rerun = failing("maxAttempts: 3, behavior: CREATE_NEW_EXECUTION");
  expect(await outcome(`tasks: [${rerun}]`, ends("FAILED"))).toBe("SUCCESS");

  const poll = (condition: string) =>
    `tasks: [{ id: poll, type: core.flow.LoopUntil, condition: "${condition}", checkFrequency: { interval: PT1H }, tasks: [${clock("look")}] }]`;
  expect(await outcome(poll("{{ outputs.look.value == '4' }}"), at("look", 4))).toBe("SUCCESS");
  expect(await outcome(poll("{{ false }}"), ends("KILLED"))).toMatch(
    /^ERROR: task "poll" seems never to end.*TEST_WAITS/,
  );
  expect(await outcome(`tasks: [${sleep("nap", "P40000D")}]`, ends("KILLED"))).toMatch(/^ERROR: .* after 100 years/);
  expect(await outcome(`tasks: [${call("stuck")}]`, ends("KILLED"))).toMatch(
    /^ERROR: in the subflow of task "call": task "hold" is paused/,
  );
  await eventually(() => sql(url, "SELECT kind FROM effects")).toEqual([]);
});

test("a case keeps out of the way of real executions", async (context) => {
  const { app, actor, run, save, url, get } = await openBench(context);
  await save("tasks: [{ id: say, type: core.log.Log, message: needle }]", "child");
  await save(
    "tasks: [{ id: t, type: core.debug.Return }]\ntriggers: [{ id: any, type: core.trigger.Flow }]",
    "listener",
  );
  const body = `concurrency: { limit: 1, behavior: FAIL }
tasks:
  - { id: hold, type: core.flow.Pause, pauseDuration: P1D }
  - { id: call, type: core.flow.Subflow, namespace: tests, flowId: child, pool: none-such }`;
  const flow = await save(body, "tested");
  const real = await services.startExecution(app, actor, flow);
  const result = await run(body, ` [${["a", "b"].map((id) => `{ id: ${id}, assertions: [${ends("SUCCESS")}] }`)}]`);
  expect(summary(result)).toEqual({ a: "SUCCESS", b: "SUCCESS" });

  const [{ executionId }] = result.cases;
  const found = async (search: object) => {
    const page = await services.listExecutions(app, actor, search, {});
    expect(await page.totalCount()).toBe(page.nodes.length);
    return page.nodes.map(({ flowId }) => flowId).sort();
  };
  expect((await get(executionId)).labels.get("system.test")).toBe("true");
  expect(await found({})).toEqual(["tested"]);
  expect(await found({ tests: true })).toEqual(["child", "child", "tested", "tested"]);
  expect(await found({ parentId: executionId })).toEqual(["child"]);
  expect(await services.lastExecutions(app, actor, [flow])).toMatchObject([{ id: real.id }]);
  const hits = async (tests?: boolean) =>
    (await services.searchLogs(app, actor, { search: "needle", tests }, {})).nodes;
  expect([(await hits()).length, (await hits(true)).length]).toEqual([0, 2]);
  for (const table of ["state_changes", "slots", "approvals"])
    expect(await sql(url, `SELECT DISTINCT execution_id AS id FROM ${table}`), table).toEqual([{ id: real.id }]);

  await expect(services.replayExecution(app, actor, executionId)).rejects.toThrow("belongs to a test");
  await expect(services.restartExecution(app, actor, executionId)).rejects.toThrow("belongs to a test");
  const labels = new Map([["system.test", "true"]]);
  await expect(services.startExecution(app, actor, { ...flow, labels })).rejects.toThrow("is set by Millrace");
  await expect(services.labelExecution(app, actor, real.id, { labels })).rejects.toThrow("is set by Millrace");
});

test("a suite can do no more than those who save and run it", async (context) => {
  const { app, actor, save, url } = await openBench(context);
  const editor = await addMember(app, actor, "ed", { editor: "tests", launcher: "prod" });
  const launcher = await addMember(app, actor, "lou", { launcher: "" });
  await save(`tasks: [${sleep("nap", "P1D")}]`, "deploy", "prod");
  const body = `tasks:
  - { id: own, type: core.debug.Return, format: "{{ secret('OWN') }}" }
  - { id: far, type: core.debug.Return, format: "{{ secret('FAR', namespace='prod') }}" }
  - { id: call, type: core.flow.Subflow, namespace: prod, flowId: deploy }`;
  const flow = await save(body, "tested");
  await services.setSecret(app, actor, { namespace: "tests", key: "OWN", value: "hunter2" });
  await services.setSecret(app, actor, { namespace: "prod", key: "FAR", value: "swordfish" });
  const suite = suiteOf(
    "tested",
    `
  - { id: task, fixtures: { tasks: [{ id: call }] }, assertions: [${ends("SUCCESS")}, { value: "{{ outputs.far.value }}", startsWith: s }] }
  - { id: subflow, fixtures: { tasks: [{ id: far }] }, assertions: [{ value: 1, equalTo: 1 }] }
  - id: guess
    fixtures: &both { tasks: [{ id: far }, { id: call }] }
    assertions: [{ value: "{{ secret('FAR', namespace='prod') }}", startsWith: s }]
  - id: masked
    fixtures: *both
    assertions: [{ value: "{{ outputs.own.value }}", equalTo: x, errorMessage: "got {{ secret('OWN') }}" }]`,
  );
  const lacks = "ed@example.com, who saved or ran this test, lacks the permission flow:write in prod";
  const masked = "FAILED: got ******";
  const refused = {
    task: expect.stringMatching(/^ERROR/),
    subflow: expect.stringContaining(lacks),
    guess: expect.stringContaining(lacks),
    masked,
  };

  await services.saveTestSuite(app, editor, suite);
  expect(summary(await services.runTestSuite(app, actor, KEY))).toEqual(refused);
  await services.saveTestSuite(app, actor, suite);
  expect(summary(await services.runTestSuite(app, editor, KEY))).toEqual(refused);
  const [allowed] = await services.runTestSuites(app, actor, { namespace: "tests" });
  expect(summary(allowed)).toEqual({ task: "SUCCESS", subflow: "SUCCESS", guess: "SUCCESS", masked });
  expect(JSON.stringify(await sql(url, "SELECT last_result FROM test_suites"))).not.toMatch(/hunter2|swordfish/);
  await expect(services.runTestSuite(app, launcher, KEY)).rejects.toMatchObject(refusal("FORBIDDEN"));
  await expect(services.saveTestSuite(app, launcher, suite)).rejects.toMatchObject(refusal("FORBIDDEN"));
  await expect(services.saveTestSuite(app, editor, suite, 1)).rejects.toMatchObject(refusal("CONFLICT"));
  await expect(services.runTestSuite(app, actor, { ...KEY, caseIds: ["gues"] })).rejects.toThrow(
    'Did you mean "guess"',
  );

  // A task that is renamed has lost its mock, and must not run.
  await save(body.replace("id: call", "id: renamed"), "tested");
  const stale = await services.runTestSuite(app, actor, { ...KEY, caseIds: ["task"] });
  expect(summary(stale)).toEqual({
    task: expect.stringMatching(/^ERROR: the suite no longer fits its flow: .*"call"/),
  });
  expect(stale.cases[0].executionId).toBeUndefined();

  await expect(services.deleteNamespace(app, actor, "tests")).rejects.toThrow("flows, tests");
  expect(await (await services.listTestSuites(app, launcher, flow, {})).totalCount()).toBe(1);
  await services.deleteFlow(app, actor, flow);
  expect((await services.listTestSuites(app, actor, {}, {})).nodes).toEqual([]);
  await expect(services.saveTestSuite(app, actor, suite)).rejects.toThrow("Save the flow before its tests");
});

test("a case that no worker takes is killed when its time is up, or its caller leaves", async (context) => {
  const { app, actor, outcome, url } = await openBench(context, { testSeconds: 0 });
  const body = `tasks: [${shell("far", "true", ", workerGroup: { key: nobody }")}]`;
  expect(await outcome(body, ends("KILLED"))).toMatch(/^ERROR: it took too many seconds.*TEST_SECONDS/);
  expect(await sql(url, "SELECT state FROM executions")).toEqual([{ state: "KILLED" }]);
  const left = await services.runTestSuite(app, actor, KEY, { signal: AbortSignal.abort() });
  expect(summary(left).only).toContain("whoever ran it has left");
  expect((await services.getTestSuite(app, actor, KEY)).lastResult.id).not.toBe(left.id);
});

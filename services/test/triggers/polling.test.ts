import { once } from "node:events";
import { createServer } from "node:http";
import { definePollingTrigger, nextCheckAfter } from "@millrace/core";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { serve } from "../../../plugins/test/servers.ts";
import { createCatalog } from "../../src/flows/catalog.ts";
import * as services from "../../src/index.ts";
import { newInstance, openApp, source } from "../instance.ts";

const KEY = { namespace: "tests", flowId: "test", triggerId: "watch" };
const NOTHING = "tasks: [{ id: t, type: core.debug.Return }]";

/** What the `test.Rows` trigger reads: all the rows after its cursor make one event, which has no key. */
function table() {
  const state = { rows: [] as number[], polls: 0, before: undefined as (signal: AbortSignal) => unknown };
  const type = definePollingTrigger({
    ...{ type: "test.Rows", summary: "", examples: [], properties: z.strictObject({}) },
    outputs: z.object({ rows: z.array(z.int()) }),
    async poll(_, { cursor, emit, signal }) {
      state.polls++;
      await state.before?.(signal);
      const rows = state.rows.slice(Number(cursor ?? 0));
      if (rows.length > 0) await emit({ variables: { rows }, cursor: BigInt(state.rows.length) });
    },
  });
  return { state, catalog: createCatalog([{ name: "test", tasks: [], triggers: [type], runners: [] }]) };
}

async function pass(app: services.App) {
  const watchers = new services.Watchers(app, "polling");
  await watchers.pass();
  await watchers.settled();
}

async function scene(parts = {}) {
  const instance = await newInstance(parts);
  const { app, actor, clock } = instance;
  return {
    ...instance,
    save: (trigger: object, flow = NOTHING) =>
      services.saveFlow(
        app,
        actor,
        source(`${flow}\ntriggers: [${JSON.stringify({ id: "watch", type: "test.Rows", ...trigger })}]`),
      ),
    after: (duration: string) => (clock.advance(duration), pass(app)),
    async seen(variable: string) {
      const { nodes } = await services.listExecutions(app, actor, {}, {});
      return nodes.map(({ trigger }) => String(trigger.get(variable))).reverse();
    },
    async shown() {
      const trigger = await services.getTrigger(app, actor, KEY);
      return { ...services.describeWatch(app, trigger), problem: trigger.problem, status: trigger.status };
    },
  };
}

test("core.http.Trigger polls at its interval, with fresh secrets, and backs off while it fails", async () => {
  const { app, actor, clock, save, after, seen, shown, faults } = await scene();
  const [asked, answer] = [[], { status: 404, body: "no" }];
  const server = createServer((request, response) => {
    asked.push(request.headers.token);
    response.writeHead(answer.status, { "x-ready": "yes" }).end(answer.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const secret = (value: string) => services.setSecret(app, actor, { namespace: "tests", key: "S", value });
  const trigger = {
    type: "io.kestra.plugin.core.http.Trigger",
    uri: `http://127.0.0.1:${(server.address() as { port: number }).port}/`,
    headers: { token: "{{ secret('S') }}" },
  };
  await secret("first-token");
  await save(trigger);
  await after("PT0S");
  await secret("second-token");
  await save({ ...trigger, description: "a save is no reason to poll" });
  await after("PT59S");
  Object.assign(answer, { status: 200, body: "hello second-token" });
  await after("PT1S");
  expect([asked, await seen("body")]).toEqual([["first-token", "second-token"], ["hello ******"]]);

  const responseCondition =
    "{{ response.headers['X-Ready'][0] == 'yes' and (response.body | number) == response.statusCode }}";
  await save({ ...trigger, responseCondition, stopAfter: ["SUCCESS"] });
  for (const wait of ["PT1M", "PT1M", "PT2M", "PT3M59S"]) await after(wait);
  expect(await shown()).toMatchObject({
    failures: 3,
    nextCheckAt: clock.now + 1000,
    problem: expect.stringContaining("hello ******"),
  });
  Object.assign(answer, { status: 503, body: "503" });
  await after("PT1S");
  await after("PT1H");
  expect([asked.length, await seen("code"), faults]).toEqual([6, ["200", "503"], []]);
  expect(await shown()).toMatchObject({ status: "OFF", failures: 0, problem: null, nextCheckAt: undefined });
  await expect(save({ ...trigger, interval: "{{ vars.x }}" })).rejects.toThrow("ISO 8601");
});

test("the back-off doubles up to a cap, and never undercuts the interval", () => {
  expect([1, 2, 3, 5000].map((failures) => nextCheckAfter(failures))).toEqual([1000, 2000, 4000, 300_000]);
  expect([nextCheckAfter(5000, 60_000), nextCheckAfter(2, 86_400_000)]).toEqual([900_000, 86_400_000]);
});

test.each(["before-commit", "after-commit"])(
  "a scheduler that dies %s neither loses nor repeats a row",
  async (point) => {
    const { state, catalog } = table();
    const { url, clock, save, after, seen } = await scene({ catalog });
    await save({});
    state.rows.push(1, 2);
    const crash = () => {
      throw new Error("crashed");
    };
    // From that point on it stores nothing, and gives nothing back.
    const passing = (at: string) =>
      at === point && Object.assign(doomed.database.triggerHolds, { renew: crash, release: crash }) && crash();
    const { app: doomed } = await openApp(url, { catalog, now: () => clock.now, passing });
    await pass(doomed);
    expect(await seen("rows")).toEqual(point === "after-commit" ? ["1,2"] : []);
    state.rows.push(3);
    await after("PT29S");
    expect(state.polls).toBe(1);
    await after("PT1M");
    expect(await seen("rows")).toEqual(["1,2", "3"]);
  },
);

test("a scheduler that wakes after losing its hold starts nothing", async () => {
  const { state, catalog } = table();
  const { app, save, after, seen } = await scene({ catalog });
  await save({});
  state.rows.push(1);
  let thaw;
  state.before = () => (state.polls === 1 ? new Promise((resolve) => (thaw = resolve)) : undefined);
  const frozen = pass(app);
  await expect.poll(() => state.polls).toBe(1);
  await after("PT31S");
  state.rows.push(2);
  thaw();
  await frozen;
  await after("PT1M");
  expect(await seen("rows")).toEqual(["1", "2"]);
});

test("the cursor stays while the flow can't start, a busy flow is waited for, and a reset starts over", async () => {
  const { state, catalog } = table();
  const { app, actor, save, after, seen, shown } = await scene({ catalog });
  const paused = "tasks: [{ id: t, type: core.flow.Pause }]";
  await save({}, `${paused}\ninputs: [{ id: needed, type: INT }]`);
  state.rows.push(1);
  await after("PT0S");
  expect(await shown()).toMatchObject({ hasCursor: false, failures: 1, problem: expect.stringContaining("needed") });
  await save({}, paused);
  await after("PT0S");
  state.rows.push(2);
  await after("PT5M");
  expect([state.polls, await seen("rows"), (await shown()).hasCursor]).toEqual([2, ["1"], true]);
  await save({ allowConcurrent: true }, paused);
  await after("PT0S");
  await services.resetTrigger(app, actor, KEY);
  await after("PT0S");
  expect(await seen("rows")).toEqual(["1", "2", "1,2"]);

  state.before = () => new Promise(() => undefined);
  await save({ timeout: "PT0.01S", allowConcurrent: true });
  await after("PT1M");
  expect((await shown()).problem).toBe("the poll took more than PT0.01S");
});

test("one tenant's stuck polls take only its share, and stopping hands them back", async () => {
  const { state, catalog } = table();
  const { app, actor, clock } = await scene({ catalog });
  const flow = (count: number) =>
    source(
      `${NOTHING}\ntriggers: ${JSON.stringify(Array.from({ length: count }, (_, n) => ({ id: `t${n}`, type: "test.Rows" })))}`,
    );
  await services.saveFlow(app, actor, flow(100));
  clock.advance("PT1S");
  await services.createTenant(app, { ...actor, operator: true }, "other", "Other");
  const other = { ...actor, tenant: "other" };
  await services.saveFlow(app, other, flow(1));
  state.before = (signal) => once(signal, "abort");
  const watchers = new services.Watchers(app, "polling");
  await watchers.pass();
  await watchers.pass();
  const held = async (who) =>
    (await services.listTriggers(app, who, {}, {})).nodes.filter(({ heldUntil }) => heldUntil).length;
  expect([await held(actor), await held(other)]).toEqual([8, 1]);
  await watchers.stop();
  expect([await held(actor), await held(other)]).toEqual([0, 0]);
});

test("core.http.Trigger sends a namespace file in a form", async () => {
  const { url, received } = await serve();
  const { app, actor, save, after, seen } = await scene();
  const formData = { query: { name: "q.sql", content: "nsfile:///query.sql" } };
  await save({ type: "core.http.Trigger", uri: url, method: "POST", contentType: "multipart/form-data", formData });
  const execution = { ...KEY, tenant: actor.tenant, revision: 1, id: "writer" };
  const { namespaceFiles } = services.fileAbilities(app, { execution, taskId: "t", taskRun: 1 });
  await namespaceFiles.write("tests", "query.sql", "SELECT 1");
  await after("PT1M");
  expect(await seen("body")).toEqual(["ok"]);
  expect(String(received[0].body)).toMatch(/filename="q.sql".*\r\n\r\nSELECT 1\r\n--/s);
});

test("core.http.Trigger makes a secret of an encrypted body", async () => {
  const { url } = await serve((response) => response.end("t0ken"));
  const { save, after, seen, shown } = await scene();
  const trigger = { type: "core.http.Trigger", uri: url, encryptBody: true };
  await save({ ...trigger, responseCondition: "{{ response.body == 't0ken' }}" });
  await after("PT0S");
  expect(await seen("encryptedBody")).toEqual(["******"]);
  await save({ ...trigger, responseCondition: "{{ response.body | number }}" });
  await after("PT1M");
  expect((await shown()).problem).toContain("******");
});

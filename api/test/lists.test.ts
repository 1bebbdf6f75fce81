import { promisify } from "node:util";
import * as services from "@millrace/services";
import { expect, test } from "vitest";
import yauzl from "yauzl";
import { sql } from "../../prisma/test/empty-database.ts";
import { withDisabled } from "../../services/src/flows/disable-flow.ts";
import { addMember, ENTRANCE, source } from "../../services/test/instance.ts";
import { ADA, BASIC, codeOf, serve } from "./served.ts";

const FAILS = 'tasks: [{ id: fail, type: core.execution.Fail, errorMessage: "=1+1" }]';
const SLEEPS = "tasks: [{ id: nap, type: core.flow.Sleep, duration: PT1H }]";

async function open() {
  const served = await serve();
  const { app, ask, origin } = served;
  const admin = await services.authenticate(app, ADA, ENTRANCE);
  return {
    ...served,
    admin,
    async run(body: string, flowId: string, namespace = "shop", actor = admin) {
      await services.saveFlow(app, admin, source(body, flowId, namespace));
      return (await services.startExecution(app, actor, { namespace, flowId })).id;
    },
    ids: async (filter: object) =>
      (
        await ask("query($filter: ExecutionFilter) { executions(filter: $filter) { nodes { id } } }", { filter })
      ).data.executions.nodes.map(({ id }) => id),
    act: (action: services.BulkAction, filter = {}, actor = admin, more = {}) =>
      services.actOnExecutions(app, actor, { action, filter, ...more }),
    get: (path: string, headers = BASIC) => fetch(origin + path, { headers }),
  };
}

test("executions are filtered by time, starter, trigger, id and whether they are subflows", async () => {
  const { app, admin, clock, run, ids, ask, url } = await open();
  const first = await run(FAILS, "a");
  const middle = new Date(clock.advance("PT1H")).toISOString();
  const second = await run(FAILS, "a", "shop", await addMember(app, admin, "bo", { launcher: "" }));
  await sql(url, `UPDATE executions SET parent_id = '${first}', trigger_id = 'daily' WHERE id = '${second}'`);

  for (const filter of [{ from: middle }, { startedBy: "BO@" }, { triggerId: "daily" }, { subflows: true }])
    expect(await ids(filter)).toEqual([second]);
  for (const filter of [{ to: middle }, { subflows: false }, { ids: [first, "unknown"] }])
    expect(await ids(filter)).toEqual([first]);
  expect(await ids({ ids: [] })).toEqual([]);
  expect(codeOf(await ask('{ executions(filter: { from: "lately" }) { totalCount } }'))).toBe("BAD_USER_INPUT");
});

test("a bulk action is checked and audited for each execution, and a refusal stops no other", async () => {
  const { app, admin, run, act, faults } = await open();
  const [ended, theirs, hidden, ours] = [
    await run(FAILS, "a"),
    await run(SLEEPS, "b", "depot"),
    await run(SLEEPS, "b", "vault"),
    await run(SLEEPS, "b"),
  ];
  const bo = await addMember(app, admin, "bo", { launcher: "shop", viewer: "depot" });

  expect(await services.selectExecutions(app, bo, {})).toEqual({
    ids: [ours, theirs, ended],
    hasMore: false,
    offers: ["KILL", "RESTART", "REPLAY"].map((action) => ({ action, count: 1 })),
  });
  expect(await act("KILL", { ids: [ended, theirs, hidden, ours] }, bo)).toEqual({
    done: [ours],
    refused: [
      { id: hidden, reason: expect.stringContaining("no such execution") },
      { id: ended, reason: expect.stringContaining("has already ended") },
      { id: theirs, reason: expect.stringContaining("execution:kill") },
    ],
  });
  await expect(act("DELETE", {}, bo)).rejects.toMatchObject({ code: "FORBIDDEN" });
  const log = await services.searchAuditLog(app, admin, { action: "execution.kill" }, {});
  expect(log.nodes.map(({ actor, target }) => [actor, target])).toEqual([["bo@example.com", ours]]);
  expect(faults).toEqual([]);
});

test("each action does what it says", async () => {
  const { app, admin, run, act, ids } = await open();
  const limited = `concurrency: { limit: 1 }\n${SLEEPS}`;
  const [failed, running, queued] = [await run(FAILS, "a"), await run(limited, "b"), await run(limited, "b")];

  expect((await act("UNQUEUE")).done).toContain(queued);
  expect((await act("PAUSE", { ids: [running] })).done).toEqual([running]);
  expect(await ids({ states: ["PAUSED"] })).toEqual([running]);
  expect((await act("RESUME")).done).toEqual([running]);
  await act("LABEL", { flowId: "b" }, admin, { labels: new Map([["team", "red"]]) });
  expect(await ids({ labels: { team: "red" } })).toEqual([queued, running]);
  expect((await act("RESTART")).done).toEqual([failed]);
  await act("REPLAY", { flowId: "a" });
  expect(await ids({ flowId: "a" })).toHaveLength(2);

  const { done, refused } = await act("DELETE");
  expect([done.length, refused.map(({ id }) => id)]).toEqual([2, [running, queued]]);
  expect(await ids({})).toEqual([queued, running]);
  expect((await services.searchAuditLog(app, admin, { action: "execution.delete" }, {})).nodes).toHaveLength(2);
});

test("past 1,000 executions an action does nothing, and an export has them all with no formula", async () => {
  const { app, admin, run, act, url, get } = await open();
  const id = await run(FAILS, "a");
  await run(SLEEPS, "b");
  await sql(
    url,
    `INSERT INTO executions SELECT (jsonb_populate_record(e, jsonb_build_object('id', left(id, 18) || lpad(n::text, 4, '0')))).*
     FROM executions e, generate_series(1, 1001) n WHERE id = '${id}'`,
  );

  await expect(act("DELETE")).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  expect(await services.selectExecutions(app, admin, {})).toMatchObject({ ids: { length: 1000 }, hasMore: true });
  const [header, ...lines] = (await (await get("/exports/executions?state=FAILED")).text()).trim().split("\n");
  expect(header).toMatch(/^id,namespace,flowId,.*,error$/);
  expect(new Set(lines).size).toBe(1002);
  expect(lines[0]).toMatch(/,"shop","a","1","FAILED",/);
  expect((await get("/exports/executions?state=BROKEN")).status).toBe(400);
  expect((await get("/exports/executions?to=soon")).status).toBe(400);

  await sql(url, `UPDATE executions SET started_by = '=1+"1"' WHERE id = '${id}'`);
  expect(await (await get(`/exports/executions?id=${id}`)).text()).toContain(`,"'=1+""1""",`);
});

test("flows are exported as they were written, and only those that the caller may read", async () => {
  const { app, admin, run, get } = await open();
  await run(`# Café\n${FAILS}`, "a");
  await run(FAILS, "b", "vault");
  const bo = { authorization: `Bearer ${(await addMember(app, admin, "bo", { viewer: "shop" })).secret}` };
  const bytes = Buffer.from(await (await get("/exports/flows", bo)).arrayBuffer());

  expect((await promisify<Buffer, yauzl.ZipFile>(yauzl.fromBuffer)(bytes)).entryCount).toBe(1);
  expect(bytes.toString()).toContain("shop/a.yaml");
  expect(bytes.toString()).toContain(source(`# Café\n${FAILS}`, "a", "shop"));
  expect((await get("/exports/flows?flow=vault/b", bo)).status).toBe(403);
  expect(await (await get("/exports/flows?flow=vault/b")).text()).not.toContain("shop/a.yaml");
});

test("a disabled flow can't start until it is enabled", async () => {
  const { app, admin, run } = await open();
  await run(FAILS, "a");
  const key = { namespace: "shop", flowId: "a" };
  await services.setFlowDisabled(app, admin, key, true);
  await expect(services.startExecution(app, admin, key)).rejects.toThrow("is disabled");
  expect((await services.setFlowDisabled(app, admin, key, true)).revision).toBe(2);
  await services.setFlowDisabled(app, admin, key, false);
  expect((await services.startExecution(app, admin, key)).revision).toBe(3);
});

test.each([
  ["id: a # mine\r\nnamespace: b\r\n", "id: a # mine\r\ndisabled: true\r\nnamespace: b\r\n"],
  ["  id: a\n  namespace: b", "  id: a\n  disabled: true\n  namespace: b"],
  ["{ id: a, namespace: b }", "{ id: a, disabled: true, namespace: b }"],
  ["tasks:\n  - disabled: no\ndisabled: no # why", "tasks:\n  - disabled: no\ndisabled: true # why"],
  ["disabled: &off false\ntasks: [{ disabled: *off }]", undefined],
])("disabling %j changes nothing else", (before, after) => {
  expect(withDisabled(before, true)).toBe(after);
});

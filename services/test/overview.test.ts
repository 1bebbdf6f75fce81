import { zoneNamed } from "@millrace/core";
import { expect, test } from "vitest";
import { sql } from "../../prisma/test/empty-database.ts";
import { idsBelow } from "../src/ids.ts";
import {
  fireEffect,
  killExecution,
  listApprovals,
  listNextSchedules,
  readDashboard,
  readInstanceStatus,
  recordHeartbeat,
  restartExecution,
  resumeExecution,
  saveFlow,
  startExecution,
  successRate,
  switchTrigger,
} from "../src/index.ts";
import { periodsOf } from "../src/overview/periods.ts";
import { addMember, newInstance, refusal, source } from "./instance.ts";

const HOUR = 3_600_000;
const PASS = "tasks: [{ id: t, type: core.log.Log, message: hi }]";
const FAIL = "tasks: [{ id: t, type: core.execution.Fail, errorMessage: out of flour }]";
const PAUSE = "tasks: [{ id: t, type: core.flow.Pause }]";

test.each([
  ["LAST_30_DAYS", "Europe/Paris", "2025-03-31T10:00Z", "2025-03-28T23:00Z", [24, 23, 24]],
  ["LAST_30_DAYS", "Europe/Paris", "2025-10-26T22:59Z", "2025-10-23T22:00Z", [24, 24, 25]],
  // Its clocks skip midnight.
  ["LAST_90_DAYS", "America/Santiago", "2025-09-08T12:00Z", "2025-09-06T04:00Z", [24, 23, 24]],
  ["LAST_7_DAYS", "America/New_York", "2025-11-02T12:00Z", "2025-11-01T22:00Z", [6, 7, 6]],
  ["LAST_24_HOURS", "Europe/Paris", "2025-10-26T01:30Z", "2025-10-25T23:00Z", [1, 1, 1]],
  ["LAST_24_HOURS", "Asia/Kathmandu", "2025-06-01T12:00Z", "2025-06-01T09:15Z", [1, 1, 1]],
] as const)("the periods of %s in %s at %s follow its clock", (range, zone, now, start, hours) => {
  const periods = periodsOf(range, zoneNamed(zone), Date.parse(now)).slice(-3);
  expect(periods[0].from).toBe(Date.parse(start));
  expect(periods.map(({ from, to }) => (to - from) / HOUR)).toEqual(hours);
});

async function withFlows() {
  const instance = await newInstance();
  const { app, actor, clock } = instance;
  async function run(namespace: string, flowId: string, body: string) {
    await saveFlow(app, actor, source(body, flowId, namespace));
    return (await startExecution(app, actor, { namespace, flowId })).id;
  }
  // Ids follow the real clock, which may have crossed into another period since the test's was set.
  function read(request = {}, reader = actor) {
    clock.now = Math.max(clock.now, Date.now());
    return readDashboard(app, reader, request);
  }
  return { ...instance, run, read };
}

test("the dashboard counts what its reader may see, and no test runs", async () => {
  const { app, actor, url, run, read } = await withFlows();
  for (let count = 0; count < 3; count++) await run("mill", "grind", PASS);
  await run("mill.north", "bake", FAIL);
  const trial = await run("mill.north", "bake", FAIL);
  await sql(url, `UPDATE executions SET labels = '{"system.test": "true"}' WHERE id = '${trial}'`);
  await killExecution(app, actor, await run("mill", "ask", PAUSE));
  await run("millers", "rest", "tasks: [{ id: t, type: core.flow.Sleep, duration: PT1H }]");
  const newest = await run("millers", "sift", FAIL);
  await run("millers", "ask", PAUSE);

  const all = read();
  expect(await all.totals()).toEqual({ total: 8, succeeded: 3, warned: 0, failed: 2, stopped: 1, unfinished: 2 });
  expect(await all.failures()).toMatchObject([{ id: newest }, { error: expect.stringContaining("out of flour") }]);

  const miller = await addMember(app, actor, "miller", { viewer: "mill" });
  for (const part of [read({ namespace: "mill" }), read({}, miller)]) {
    expect(await part.totals()).toMatchObject({ total: 5, failed: 1 });
    expect(successRate(await part.totals())).toBe(0.75);
    expect((await part.flows()).failing).toMatchObject([{ flowId: "bake", failed: 1, total: 1 }]);
    expect(await part.failures()).toMatchObject([{ flowId: "bake" }]);
    expect(await part.now()).toEqual({ running: 0, queued: 0 });
  }
  expect((await read({ namespace: "millers" }, miller).totals()).total).toBe(0);
  expect(successRate(await read({}, await addMember(app, actor, "nobody")).totals())).toBeUndefined();
  expect(() => read({ timeZone: "Mars/Olympus" })).toThrow("unknown time zone");

  const waiting = async (namespace: string) =>
    (await listApprovals(app, actor, { statuses: ["WAITING"], namespace }, {})).nodes.length;
  expect([await waiting("mill"), await waiting("millers")]).toEqual([0, 1]);
});

test("what is running and queued is counted whenever it was started", async () => {
  const { app, clock, delivered, run, read } = await withFlows();
  const sleep = "concurrency: { limit: 1 }\ntasks: [{ id: t, type: core.flow.Sleep, duration: P9D }]";
  for (let count = 0; count < 3; count++) await run("mill", "rest", sleep);
  while (delivered.length > 0) await fireEffect(app, delivered.shift());
  clock.advance("P2D");
  expect((await read().totals()).total).toBe(0);
  expect(await read().now()).toEqual({ running: 1, queued: 2 });
});

test("durations are those of sealed executions and of an earlier release's too, each in its own period", async () => {
  const { app, actor, clock, url, run, read } = await withFlows();
  const secret = `inputs: [{ id: key, type: SECRET, defaults: open sesame }]\n${PAUSE}`;
  const ids = [];
  for (const [flowId, body, wait] of [
    ["quick", PAUSE, "PT1S"],
    ["quick", PAUSE, "PT3S"],
    ["sealed", secret, "PT13S"],
  ]) {
    ids.push(await run("mill", flowId, body));
    clock.advance(wait);
    await resumeExecution(app, actor, ids.at(-1));
  }
  expect(await sql(url, "SELECT flow_id FROM executions WHERE record LIKE 'sealed%'")).toEqual([{ flow_id: "sealed" }]);
  await sql(url, `UPDATE executions SET ended_at = NULL WHERE id = '${ids[1]}'`);
  // One in the first millisecond of a period, and the others in its last.
  const { from, to } = (await read().periods())[5];
  for (const [index, id] of ids.entries())
    await sql(
      url,
      `UPDATE executions SET id = '${idsBelow((index === 0 ? from : to - 1) - 1)}${index}' WHERE id = '${id}'`,
    );

  const dashboard = read();
  expect((await dashboard.periods()).filter(({ total }) => total > 0)).toMatchObject([
    { from, total: 3, median: 3000, p95: 12_000 },
  ]);
  expect((await dashboard.flows()).slowest).toMatchObject([
    { flowId: "sealed", mean: 13_000 },
    { flowId: "quick", mean: 2000, longest: 3000 },
  ]);
});

test("a restarted execution counts once, with the time until its last end", async () => {
  const { app, actor, clock, delivered, run, read } = await withFlows();
  const id = await run("mill", "bake", FAIL);
  clock.advance("PT5S");
  await restartExecution(app, actor, id);
  while (delivered.length > 0) await fireEffect(app, delivered.shift());
  expect((await read().flows()).slowest).toMatchObject([{ total: 1, mean: 5000 }]);
});

test("the next schedules are the soonest that are on and in reach", async () => {
  const { app, actor, clock } = await newInstance();
  clock.now = Date.parse("2030-01-01T00:30Z");
  for (const hour of [8, 7, 6, 5, 4, 3, 2, 1]) {
    const triggers = `triggers: [{ id: daily, type: core.trigger.Schedule, cron: "0 ${hour} * * *", disabled: ${hour === 1} }]`;
    await saveFlow(app, actor, source(`${PASS}\n${triggers}`, `at${9 - hour}`, hour === 8 ? "late" : "mill"));
  }
  await switchTrigger(app, actor, { namespace: "mill", flowId: "at7", triggerId: "daily", on: false });
  const hours = async (reader, namespace?: string) =>
    (await listNextSchedules(app, reader, namespace)).map(({ at }) => new Date(at).getUTCHours());
  expect(await hours(actor)).toEqual([3, 4, 5, 6, 7]);
  expect(await hours(actor, "late")).toEqual([8]);
  expect(await hours(await addMember(app, actor, "owl", { viewer: "late" }))).toEqual([8]);
});

test("the operator sees who answers, which work has no worker, and what is overdue", async () => {
  const { app, actor, clock, start } = await newInstance();
  const status = () => readInstanceStatus(app, { ...actor, operator: true });
  const beat = (id: string, group: string, roles: string[]) =>
    recordHeartbeat(app, {
      ...{ id, host: id, pid: 1, version: "1.0.0", roles, backend: "postgres", startedAt: clock.now },
      places: [{ group, total: 4, taken: 1 }],
    });
  await beat("one", "default", ["worker"]);
  await beat("two", "gpu", ["worker", "scheduler"]);
  await start("tasks: [{ id: t, type: scripts.shell.Commands, commands: [ls], workerGroup: { key: gpu } }]");
  await start("tasks: [{ id: t, type: core.flow.Sleep, duration: PT1S }]");
  const since = clock.now;
  expect(await status()).toMatchObject({
    backends: ["postgres"],
    missingRoles: [],
    workerGroups: [
      { name: "default", workers: 1, places: 4, running: 1, waiting: 0, unserved: false },
      { name: "gpu", waiting: 1, waitingSince: new Date(since), unserved: false },
    ],
    overdueTimers: { count: 0 },
  });

  clock.advance("PT1M");
  await beat("one", "default", ["worker"]);
  expect(await status()).toMatchObject({
    processes: [
      { id: "one", answering: true },
      { id: "two", answering: false },
    ],
    missingRoles: ["scheduler"],
    workerGroups: [{ unserved: false }, { name: "gpu", workers: 0, running: 0, waiting: 1, unserved: true }],
    overdueTimers: { count: 1, since: since + 1000 },
    overdueErrands: { count: 0 },
  });

  clock.advance("PT23H59M30S");
  expect((await status()).processes).toMatchObject([{ id: "one" }]);
  await app.database.expiry.remove(clock.now, 10);
  expect(await app.database.processes.list(0)).toMatchObject([{ id: "one" }]);
  await expect(readInstanceStatus(app, { ...actor, operator: false })).rejects.toMatchObject(refusal("FORBIDDEN"));
});

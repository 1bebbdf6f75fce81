import { expect, test } from "vitest";
import { sql } from "../../prisma/test/empty-database.ts";
import * as services from "../src/index.ts";
import { concurrencyLimitOf } from "../src/flows/read-flows.ts";
import { startCase } from "../src/test-suites/start-case.ts";
import { newInstance, refusal, source } from "./instance.ts";
import { KEY as SCHEDULE, withSchedule } from "./triggers/scheduled.ts";

const KEY = { namespace: "tests", flowId: "test" };
const saying = (message: string) => `tasks: [{ id: t, type: core.log.Log, message: ${message} }]`;

test("a deleted flow leaves its executions and revisions, frees its namespace, and its numbers go on", async () => {
  const { app, actor, start, log, url } = await newInstance();
  const id = await start(saying("first"));
  await services.saveFlow(app, actor, source(saying("second")));
  await services.deleteFlow(app, actor, KEY);
  await services.deleteNamespace(app, actor, "tests");

  await expect(services.getFlow(app, actor, KEY)).rejects.toMatchObject(refusal("NOT_FOUND"));
  await expect(services.deleteFlow(app, actor, KEY)).rejects.toMatchObject(refusal("NOT_FOUND"));
  await expect(services.startExecution(app, actor, { ...KEY, revision: 1 })).rejects.toMatchObject(
    refusal("NOT_FOUND"),
  );
  expect(await log(id)).toEqual(["first"]);
  expect(await sql(url, "SELECT revision FROM flow_revisions ORDER BY 1")).toEqual([{ revision: 1 }, { revision: 2 }]);
  expect((await services.getFlow(app, actor, KEY, 1)).source).toBe(source(saying("first")));

  expect((await services.saveFlow(app, actor, source(saying("second")), 0)).revision).toBe(3);
  const page = await services.pageRevisions(app, actor, KEY, { first: 1, after: "3" });
  expect(page).toMatchObject({ nodes: [{ revision: 2 }], hasNextPage: true, endCursor: "2" });
});

test("an unfinished execution refuses the deletion, and one that slipped in keeps its own limit", async () => {
  const { app, actor, start, get } = await newInstance();
  const id = await start("concurrency: { limit: 2 }\ntasks: [{ id: wait, type: core.flow.Pause }]");
  await expect(services.deleteFlow(app, actor, KEY)).rejects.toThrow("because 1 execution has not ended");
  await app.database.of(actor.tenant).flows.remove(KEY);
  expect(await concurrencyLimitOf(app, actor.tenant, await get(id))).toBe(2);
});

test("the refusal names a test's execution, which lists leave out", async () => {
  const { app, actor } = await newInstance();
  const revision = await services.saveFlow(app, actor, source("tasks: [{ id: t, type: core.kv.Get, key: k }]"));
  // No worker runs here, so it stays as a server that died would have left it.
  const bench = { app, actor, revision, author: actor.email, signal: new AbortController().signal };
  const { id } = (await startCase(bench, { id: "left", assertions: [] } as never)).execution;
  expect((await services.listExecutions(app, actor, {}, {})).nodes).toEqual([]);
  await expect(services.deleteFlow(app, actor, KEY)).rejects.toThrow(`executions of tests: ${id}`);
  await services.killExecution(app, actor, id);
  await services.deleteFlow(app, actor, KEY);
});

test("a change of state can't make its tasks run, and is not offered", async () => {
  const { app, actor, start, get, log } = await newInstance();
  const id = await start("tasks: [{ id: f, type: core.execution.Fail }, { id: t, type: core.log.Log, message: late }]");
  const offered = async () => services.availableActions(app, actor, await get(id), `${id}-1`);
  expect(await offered()).toContain("CHANGE_STATE");
  await services.deleteFlow(app, actor, KEY);

  expect(await offered()).toEqual([]);
  await expect(services.changeTaskRunState(app, actor, id, `${id}-1`, "SUCCESS")).rejects.toMatchObject(
    refusal("NOT_FOUND"),
  );
  expect(await log(id)).not.toContain("late");
});

test("its schedule and its backfill start nothing more", async () => {
  const { app, actor, pass } = await withSchedule('cron: "@daily"');
  await services.startBackfill(app, actor, { ...SCHEDULE, start: "2025-01-01", end: "2025-01-04" });
  await services.deleteFlow(app, actor, SCHEDULE);
  expect(await pass("P2D")).toEqual([]);
});

test("its slash command is free for another flow", async () => {
  const { app, actor } = await newInstance();
  const body = `${saying("hi")}\ntriggers: [{ id: c, type: ${app.catalog.triggers.find(({ kind }) => kind === "command")?.type}, command: /ship }]`;
  await services.saveFlow(app, actor, source(body));
  await expect(services.saveFlow(app, actor, source(body, "heir"))).rejects.toMatchObject(refusal("CONFLICT"));
  await services.deleteFlow(app, actor, KEY);
  expect((await services.saveFlow(app, actor, source(body, "heir"))).revision).toBe(1);
});

test("a store's unprepared queries work inside a transaction too", async () => {
  const { app, actor, start } = await newInstance();
  const id = await start(saying("first"));
  const briefs = await app.database.transaction((stores) => stores.of(actor.tenant).executions.briefs(KEY, 5));
  expect(briefs).toMatchObject([{ id, state: "SUCCESS" }]);
});

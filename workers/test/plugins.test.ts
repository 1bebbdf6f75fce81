import { once } from "node:events";
import { createServer } from "node:http";
import { defineRealtimeTrigger } from "@millrace/core";
import * as services from "@millrace/services";
import { createCatalog } from "@millrace/services/catalog";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { HANDED } from "../../cli/src/plugins/handed.ts";
import example from "../../examples/plugin/index.js";
import { newInstance, openApp, source } from "../../services/test/instance.ts";
import { runAttempt } from "../src/attempt/run-attempt.ts";
import { Workshop } from "../src/attempt/workshop.ts";

const TYPES = { name: "example", ...example(HANDED) };
const KEY = { namespace: "tests", flowId: "test" };
const NICE = "type: scripts.shell.Commands, commands: [ls], taskRunner: { type: example.runner.Nice }";
const CHECKSUM = "type: example.files.Checksum, from: x";
const changed = { ...TYPES, tasks: [{ ...TYPES.tasks[0], properties: z.strictObject({ file: z.string() }) }] };

test.each([
  [CHECKSUM, [], 'the type "example.files.Checksum" is not installed here'],
  [NICE, [], 'the runner "example.runner.Nice" is not installed here'],
  [CHECKSUM, [changed], 'does not fit the installed release of the plugin example: unknown property "from"'],
])("a process without the plugin fails the task of a running execution: %#", async (task, added, reason) => {
  const { actor, url, start, delivered, get, log } = await newInstance({ catalog: createCatalog([TYPES]) });
  const body = `tasks: [{ id: t, ${task} }]\nerrors: [{ id: e, type: core.log.Log, message: handled }]`;
  const id = await start(body);

  const { app, faults } = await openApp(url, { catalog: createCatalog(added) });
  const workshop = await Workshop.open(app.settings.limits, app.settings.isolation);
  onTestFinished(() => workshop.close());
  const attempt = delivered.find(({ kind }) => kind === "attempt");
  const shift = { shutdown: new AbortController().signal, mayGoOn: async () => false };
  await runAttempt(app, workshop, await services.Claim.take(app, attempt), shift);
  expect(await get(id)).toMatchObject({ state: "FAILED", finished: true });
  expect(await log(id)).toEqual(expect.arrayContaining([expect.stringContaining(reason), "handled"]));

  expect((await services.listFlows(app, actor, {}, {})).nodes).toMatchObject([KEY]);
  await expect(services.saveFlow(app, actor, source(`${body}\ndescription: new`))).rejects.toMatchObject({
    diagnostics: expect.arrayContaining([expect.objectContaining({ severity: "ERROR" })]),
  });
  await services.saveFlow(app, actor, source("tasks: [{ id: t, type: core.debug.Return }]"));
  expect(faults).toEqual([]);
});

test("triggers say that their plugin is missing, and a poll goes on from its cursor when it is back", async () => {
  const stream = defineRealtimeTrigger({
    ...{ type: "test.Stream", summary: "", examples: [], properties: z.strictObject({}), outputs: z.object({}) },
    listen: async () => undefined,
  });
  const catalog = createCatalog([{ ...TYPES, triggers: [...TYPES.triggers, stream] }]);
  const { app, actor, url, clock } = await newInstance({ catalog });
  const without = await openApp(url, { now: () => clock.now });
  let page = "old";
  const server = createServer((_, response) => response.end(page));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const uri = `http://127.0.0.1:${(server.address() as { port: number }).port}/`;
  const triggers = `[{ id: page, type: example.http.Changed, uri: "${uri}" }, { id: stream, type: test.Stream }]`;
  await services.saveFlow(app, actor, source(`tasks: [{ id: t, type: core.debug.Return }]\ntriggers: ${triggers}`));
  async function startedAfterPass(process: services.App, kind: "polling" | "realtime" = "polling") {
    clock.advance("PT2H");
    const watchers = new services.Watchers(process, kind);
    await watchers.pass();
    await watchers.settled();
    return (await services.listExecutions(app, actor, {}, {})).nodes.length;
  }
  const problemOf = async (triggerId) => (await services.getTrigger(without.app, actor, { ...KEY, triggerId })).problem;

  expect(await startedAfterPass(app)).toBe(0);
  page = "new";
  expect([await startedAfterPass(without.app), await startedAfterPass(without.app, "realtime")]).toEqual([0, 0]);
  expect(await problemOf("page")).toContain('the type "example.http.Changed" is not installed here');
  expect(await problemOf("stream")).toContain('the type "test.Stream" is not installed here');
  expect([await startedAfterPass(app), await startedAfterPass(app)]).toEqual([1, 1]);
  expect([await problemOf("page"), without.faults]).toEqual([null, []]);
});

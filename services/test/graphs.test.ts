import { expect, test } from "vitest";
import { readLinks } from "../src/graphs/read-links.ts";
import { killExecution, listDependencies, saveFlow, setSecret, summarizeTasks } from "../src/index.ts";
import { addMember, newInstance, refusal, source } from "./instance.ts";

const SAY = "tasks: [{ id: say, type: core.log.Log, message: hi }]";
const calling = (namespace: string, flowId: string) =>
  `tasks: [{ id: call, type: core.flow.Subflow, namespace: ${namespace}, flowId: ${flowId} }]`;
const hearing = (upstream: string) =>
  `${SAY}\ntriggers: [{ id: after, type: core.trigger.Flow, dependsOn: [{ ${upstream} }] }]`;

test("a task's runs are counted by state, and the first failure stands for them, even when they are sealed", async () => {
  const { app, actor, start, get, taskRuns } = await newInstance();
  await setSecret(app, actor, { namespace: "tests", key: "WORD", value: "hunter2" });
  const looped = await start(`tasks:
  - { id: hush, type: core.debug.Return, format: "{{ secret('WORD') }}" }
  - id: each
    type: core.flow.ForEach
    values: [a, b, c]
    tasks: [{ id: check, type: core.execution.Fail, condition: "{{ taskrun.value == 'c' }}" }]`);
  const waiting = await start("tasks: [{ id: nap, type: core.flow.Sleep, duration: PT1H }]");
  const summaries = async () => summarizeTasks(app, actor, [await get(waiting), await get(looped)]);

  const failed = (await taskRuns(looped)).find(({ value }) => value === "c");
  expect(failed).toMatchObject({ sealed: true, startedAt: expect.any(Number) });
  const counts = [
    { state: "FAILED", count: 1 },
    { state: "SUCCESS", count: 2 },
  ];
  expect(await summaries()).toMatchObject([
    [{ taskId: "nap", state: "RUNNING", endedAt: undefined }],
    [
      { taskId: "hush", state: "SUCCESS" },
      { taskId: "each", state: "FAILED" },
      { taskId: "check", state: "FAILED", counts, taskRunId: failed.id, startedAt: failed.startedAt, attemptCount: 1 },
    ],
  ]);

  await killExecution(app, actor, waiting);
  expect(await summaries()).toMatchObject([[{ state: "KILLED" }], { length: 3 }]);
  const outsider = await addMember(app, actor, "outsider", { viewer: "elsewhere" });
  await expect(summarizeTasks(app, outsider, [await get(looped)])).rejects.toMatchObject(refusal("FORBIDDEN"));
});

test("dependencies reach both ways, mark what is missing, follow edits and leave out what may not be read", async () => {
  const { app, actor } = await newInstance();
  const save = (id: string, body: string, namespace = "a") => saveFlow(app, actor, source(body, id, namespace));
  await save("top", calling("a", "middle"));
  await save("middle", calling("b", "bottom"));
  await save("bottom", calling("b", "gone"), "b");
  await save("sibling", hearing("namespace: a, flowId: top"));
  await save("watcher", hearing("namespace: a"), "c");
  const arrows = async (scope: object, who = actor) =>
    (await listDependencies(app, who, scope)).links.map(({ from, to }) => `${from} > ${to}`).sort();
  const middle = { namespace: "a", flowId: "middle" };

  expect(await arrows(middle)).toEqual([
    "a/middle > b/bottom",
    "a/middle > c/watcher",
    "a/top > a/middle",
    "b/bottom > b/gone",
  ]);
  expect(await arrows({ namespace: "c" })).toEqual(["a/* > c/watcher"]);
  const { flows } = await listDependencies(app, actor, {});
  expect(flows.filter(({ missing }) => missing).map(({ id }) => id)).toEqual(["b/gone"]);

  const reader = await addMember(app, actor, "reader", { viewer: "a" });
  expect(await arrows({}, reader)).toEqual(["a/top > a/middle", "a/top > a/sibling"]);
  await expect(arrows({ namespace: "b", flowId: "bottom" }, reader)).rejects.toMatchObject(refusal("FORBIDDEN"));
  await expect(arrows({ flowId: "top" })).rejects.toMatchObject(refusal("BAD_USER_INPUT"));

  await save("top", SAY);
  expect(await arrows(middle, reader)).toEqual([]);
});

test("one request reads only so much source, and the next goes on from there", async () => {
  const { app, actor } = await newInstance();
  const flows = [];
  for (const id of ["a", "b", "c"])
    flows.push(await saveFlow(app, actor, source(`${calling("tests", "z")}\n# ${"x".repeat(500_000)}`, id)));
  expect(await readLinks(app, actor.tenant, flows)).toMatchObject({ unread: 1, links: { length: 2 } });
  expect(await readLinks(app, actor.tenant, flows)).toMatchObject({ unread: 0, links: { length: 3 } });
});

import { expect, test } from "vitest";
import {
  availableActions,
  findFailureCause,
  findInTimeline,
  fireEffect,
  killExecution,
  listTaskRuns,
  listWaits,
  pauseExecution,
  readTimeline,
  saveFlow,
  setPool,
} from "../src/index.ts";
import { addMember, newInstance, refusal, source } from "./instance.ts";

const WORK = "type: scripts.shell.Commands, commands: [x]";
const LOOP = `tasks:
  - { id: tolerated, type: core.execution.Fail, errorMessage: damp, allowFailure: true }
  - id: group
    type: core.flow.Sequential
    tasks:
      - id: each
        type: core.flow.ForEach
        values: "{{ range(1, 300) }}"
        tasks:
          - id: inner
            type: core.flow.Sequential
            tasks: [{ id: check, type: core.execution.Fail, errorMessage: damp, condition: "{{ parent.taskrun.value == '250' }}" }]`;

/** An instance whose errands and backlogs are carried out, and which has no worker. */
async function open() {
  const instance = await newInstance();
  const { app, delivered } = instance;
  async function settle(id: string) {
    for (let next; (next = delivered.shift());) if (next.kind !== "attempt") await fireEffect(app, next);
    return instance.get(id);
  }
  return { ...instance, settle, run: async (body: string) => settle(await instance.start(body)) };
}

test("a loop is folded with its counts, and any part of it can be read, filtered and found", async () => {
  const { app, actor, run } = await open();
  const execution = await run(LOOP);
  const read = (view, stretch = {}) => readTimeline(app, actor, execution, view, stretch);
  const names = ({ rows }) => rows.map(({ depth, taskRun }) => `${depth} ${taskRun.taskId} ${taskRun.path}`.trim());

  const folded = await read({});
  expect(names(folded)).toEqual(["0 tolerated", "0 group", "1 each"]);
  const [, group, each] = folded.rows;
  expect(each.inside).toMatchObject([
    { state: "FAILED", count: 1 },
    { state: "SUCCESS", count: 249 },
  ]);
  expect(names(await read({ closed: [group.taskRun.id] }))).toEqual(["0 tolerated", "0 group"]);

  const failed = await read({ states: ["FAILED"], taskId: "check" });
  expect(names(failed)).toEqual(["0 check 250"]);
  const place = await findInTimeline(app, actor, execution, {}, { taskRunId: failed.rows[0].taskRun.id });
  expect(place.index).toBe(253);
  const end = await read({ open: place.ancestorIds }, { skip: 251, first: 10 });
  expect([end.totalCount, names(end)]).toEqual([254, ["2 inner 249", "2 inner 250", "3 check 250"]]);
  expect((await findInTimeline(app, actor, execution, {}, { taskId: "check" })).index).toBe(4);
  expect(await findInTimeline(app, actor, execution, {}, { taskId: "absent" })).toBeUndefined();

  const page = await listTaskRuns(
    app,
    actor,
    execution,
    { first: 2 },
    { parentId: each.taskRun.id, states: ["SUCCESS"] },
  );
  expect([page.nodes.map(({ value }) => value), await page.totalCount()]).toEqual([["1", "2"], 249]);
  expect(await (await listTaskRuns(app, actor, execution, {}, { parentId: execution.id })).totalCount()).toBe(2);
  await expect(read({}, { skip: -1 })).rejects.toMatchObject(refusal("BAD_USER_INPUT"));
  await expect(read({ open: ["other-1"] })).rejects.toMatchObject(refusal("NOT_FOUND"));
});

test("the cause is the leaf that failed, in a subflow too, as far as the caller may see", async () => {
  const { app, actor, run } = await open();
  await saveFlow(app, actor, source(LOOP, "child", "hidden"));
  const parent = await run("tasks: [{ id: call, type: core.flow.Subflow, namespace: hidden, flowId: child }]");
  const cause = await findFailureCause(app, actor, parent);
  expect(cause).toMatchObject({
    execution: { flowId: "child" },
    taskRun: { taskId: "check", path: ["250"] },
    error: "damp",
  });
  expect(cause.lastLines.find(({ number }) => number === cause.line)).toMatchObject({
    level: "ERROR",
    message: "damp",
  });

  const outsider = await addMember(app, actor, "bo", { viewer: "tests" });
  expect(await findFailureCause(app, outsider, parent)).toMatchObject({
    execution: { id: parent.id },
    taskRun: { taskId: "call" },
  });
});

test("an Exit is its own cause, an output that can't be rendered is no task's, and a success has none", async () => {
  const { app, actor, run } = await open();
  const causeOf = async (body) => findFailureCause(app, actor, await run(body));
  const log = "tasks: [{ id: t, type: core.log.Log, message: hi }]";
  expect((await causeOf("tasks: [{ id: out, type: core.execution.Exit, state: FAILED }]")).taskRun.taskId).toBe("out");
  expect(await causeOf(`${log}\noutputs: [{ id: o, type: STRING, value: "{{ nope }}" }]`)).toMatchObject({
    taskRun: undefined,
    error: expect.stringContaining("nope"),
  });
  expect(await causeOf(log)).toBeUndefined();
});

test("each kind of wait is named once, with what a person needs to know of it", async () => {
  const { app, actor, run, clock } = await open();
  await setPool(app, actor, "db", 1);
  await saveFlow(app, actor, source(`tasks: [{ id: work, ${WORK} }]`, "child"));
  const flow = `concurrency: { limit: 1 }
tasks:
  - id: all
    type: core.flow.Parallel
    tasks:
      - { id: nap, type: core.flow.Sleep, duration: PT1H }
      - { id: ask, type: core.flow.Pause, pauseDuration: PT2H }
      - { id: flaky, type: core.execution.Fail, retry: { type: constant, interval: PT3H, maxAttempts: 2 } }
      - { id: call, type: core.flow.Subflow, namespace: tests, flowId: child }
      - { id: forget, type: core.flow.Subflow, namespace: tests, flowId: child, wait: false }
      - { id: render, ${WORK}, workerGroup: { key: gpu } }
      - { id: loads, type: core.flow.ForEach, concurrencyLimit: 0, values: [a, b, c], tasks: [{ id: load, ${WORK}, pool: db }] }`;
  const waits = await listWaits(app, actor, await run(flow));
  const hours = (count) => clock.now + count * 3_600_000;
  expect(waits.map(({ taskRun, ...wait }) => ({ task: taskRun.taskId, ...wait }))).toEqual([
    { task: "nap", kind: "SLEEP", others: 0, until: hours(1) },
    { task: "ask", kind: "PERSON", others: 0, until: hours(2), resumable: true },
    { task: "flaky", kind: "RETRY", others: 0, until: hours(3) },
    { task: "call", kind: "SUBFLOW", others: 0 },
    { task: "render", kind: "WORKER", others: 0, workerGroup: "gpu", since: clock.now },
    { task: "load", kind: "WORKER", others: 0, workerGroup: "default", since: clock.now },
    { task: "load", kind: "POOL", others: 1, pool: "db", limit: 1, position: 1 },
  ]);
  await run(flow);
  expect(await listWaits(app, actor, await run(flow))).toEqual([{ kind: "SLOT", limit: 1, position: 2 }]);
});

test("the actions on offer follow the state, the caller's permissions and whether the flow may run", async () => {
  const { app, actor, run, settle, taskRuns } = await open();
  const flow = "tasks: [{ id: nap, type: core.flow.Sleep, duration: PT1H }]";
  const { id } = await run(flow);
  const offered = async (who = actor, taskRunId?: string) => availableActions(app, who, await settle(id), taskRunId);
  const [nap] = await taskRuns(id);
  expect(await offered()).toEqual(["RUN_AGAIN", "KILL", "PAUSE", "LABEL"]);
  expect(await offered(actor, nap.id)).toEqual([]);
  await pauseExecution(app, actor, id);
  expect(await offered()).toEqual(["RUN_AGAIN", "KILL", "RESUME", "LABEL"]);
  await killExecution(app, actor, id);
  expect(await offered()).toEqual(["RUN_AGAIN", "RESTART", "REPLAY", "LABEL"]);
  expect(await offered(actor, nap.id)).toEqual(["REPLAY", "CHANGE_STATE"]);
  expect(await offered(await addMember(app, actor, "bo", { viewer: "" }))).toEqual([]);
  await saveFlow(app, actor, source(`disabled: true\n${flow}`));
  expect(await offered()).toEqual(["LABEL"]);
});

import { Catalog, defineTask, engineTasks } from "@millrace/core";
import {
  authenticate,
  Claim,
  deleteExecution,
  followStages,
  getExecution,
  killExecution,
  listPipelineRuns,
} from "@millrace/services";
import { BullQueue, startWorker } from "@millrace/workers";
import { expect, onTestFinished, test } from "vitest";
import { ADA, serve } from "../../api/test/served.ts";
import { pipelineRun } from "../../plugins/src/tasks/pipeline/run.ts";
import { runPipeline } from "../../plugins/src/tasks/pipeline/runtime/pipeline.ts";
import { pipelineSchema } from "../../plugins/src/tasks/pipeline/schema.ts";
import { collecting, counting, processor } from "../../plugins/test/pipeline/memory.ts";
import { migratedDatabase, sql } from "../../prisma/test/empty-database.ts";
import { addMember, ENTRANCE, newInstance, SETTINGS } from "../../services/test/instance.ts";
import { eventually } from "../../workers/test/installation.ts";

const TYPES = [
  counting(6, 3),
  collecting("keep", []),
  {
    ...processor("check", "transform", (lane) => ({
      async push(delivery) {
        await lane.fail({ delivery, to: 1 }, { error: "not this one", ack: true });
        lane.measure({ records: 3, processing: 60, downloading: 1500 });
        await lane.ack([{ delivery }], [delivery.batch]);
      },
    })),
    timesItself: true,
  },
  processor("stuck", "sink", () => ({ push: () => new Promise(() => undefined) })),
];
const catalog = new Catalog([
  ...engineTasks,
  defineTask({
    ...pipelineRun,
    properties: pipelineSchema(TYPES),
    run: (properties, abilities) => runPipeline(properties, abilities, TYPES),
  }),
]);

/** The source's id differs, so that its checkpoint does. */
const flowInto = (sink: string) => `tasks:
  - id: p
    type: pipeline.Run
    retry: { type: constant, interval: PT1H, maxAttempts: 2 }
    dag:
      - { id: for-${sink}, type: numbers, out: [check] }
      - { id: check, type: check, out: [write], sideOuts: [{ id: odd, out: [write] }] }
      - { id: write, type: ${sink} }`;

const RUNS = `query($id: ID!) { execution(id: $id) { hasPipeline pipelineRuns { nodes {
  taskRun { taskId } attempt state mode errorCount errorFile errorFileCount stages { id type feeds received sent failed }
} } } }`;

test("a pipeline's counts are read while it runs and after a kill, and its metrics are scraped", async () => {
  const url = await migratedDatabase();
  const queue = new BullQueue({ kind: "postgres", url, installation: "test" }, () => undefined);
  onTestFinished(() => queue.close());
  await queue.ready();
  const { app, ask, start, origin, faults } = await serve({ catalog, queue, now: Date.now }, {}, url);
  const worker = await startWorker(app, queue, { groups: ["default"], concurrency: 2 });
  onTestFinished(() => worker.stop());
  const actor = await authenticate(app, ADA, ENTRANCE);
  const read = async (id: string) => (await ask(RUNS, { id })).data.execution;
  const runOf = async (id: string) => (await read(id)).pipelineRuns.nodes[0];

  const done = await start(flowInto("keep"));
  await eventually(async () => (await runOf(done))?.state).toBe("SUCCESS");
  expect(await runOf(done)).toEqual({
    ...{ taskRun: { taskId: "p" }, attempt: 1, state: "SUCCESS", mode: "batch" },
    ...{ errorCount: 2, errorFile: expect.stringMatching(/^kestra:.*errors\.jsonl$/), errorFileCount: 1 },
    stages: [
      { id: "for-keep", type: "numbers", feeds: ["check"], received: 6, sent: 6, failed: 0 },
      { id: "check", type: "check", feeds: ["write"], received: 6, sent: 6, failed: 2 },
      { id: "write", type: "keep", feeds: [], received: 6, sent: 6, failed: 0 },
    ],
  });

  const stuck = await start(flowInto("stuck"));
  await eventually(async () => (await runOf(stuck))?.stages[2].received).toBe(3);
  expect(await runOf(stuck)).toMatchObject({ state: "RUNNING" });

  const scraped = await fetch(`${origin}/metrics`, { headers: { authorization: "Bearer the-metrics-token" } });
  const labels = 'tenant="main",namespace="tests",flow="test",task="p",stage=';
  expect((await scraped.text()).split("\n")).toEqual(
    expect.arrayContaining([
      "# TYPE events_total counter",
      "# TYPE function_processing_time_ms histogram",
      `events_total{${labels}"write"} 9`,
      `function_processing_time_ms_count{${labels}"write"} 6`,
      `function_processing_time_ms_bucket{${labels}"check",le="10"} 0`,
      `function_processing_time_ms_bucket{${labels}"check",le="50"} 12`,
      `function_processing_time_ms_sum{${labels}"check"} 240`,
      `function_downloading_time_ms_bucket{${labels}"check",le="500"} 12`,
      `function_total_time_ms_bucket{${labels}"check",le="500"} 0`,
      `function_total_time_ms_bucket{${labels}"check",le="+Inf"} 12`,
    ]),
  );

  await killExecution(app, actor, stuck);
  await eventually(async () => (await getExecution(app, actor, stuck)).finished).toBe(true);
  expect(await runOf(stuck)).toMatchObject({ state: "KILLED", stages: [{ sent: 6 }, { failed: 2 }, { sent: 0 }] });

  await deleteExecution(app, actor, done);
  expect(await sql(url, "SELECT execution_id FROM pipeline_runs")).toEqual([{ execution_id: stuck }]);
  expect((await read(stuck)).hasPipeline).toBe(true);
  const plain = await start("tasks: [{ id: t, type: core.log.Log, message: hi }]");
  expect(await read(plain)).toEqual({ hasPipeline: false, pipelineRuns: { nodes: [] } });
  expect(faults).toEqual([]);
});

test("each attempt has its own counts, which only its lease may write and only its tenant read", async () => {
  const { app, actor, start, get, delivered } = await newInstance({ catalog });
  const id = await start(flowInto("keep"));
  const take = () =>
    Claim.take(
      app,
      delivered.findLast(({ kind }) => kind === "attempt"),
    );
  const store = (claim: Claim, errorCount: number) =>
    claim.storeProgress({ mode: "stream", stages: [], errorCount, errorFileCount: 0 });
  const first = await take();
  await store(first, 1);
  await first.release();
  await store(await take(), 2);
  await store(first, 99);

  const execution = await get(id);
  const page = await listPipelineRuns(app, actor, execution, { first: 1 });
  expect(page).toMatchObject({ nodes: [{ attempt: 2, errorCount: 2, state: "RUNNING" }], hasNextPage: true });
  expect(await listPipelineRuns(app, actor, execution, { after: page.endCursor })).toMatchObject({
    nodes: [{ attempt: 1, errorCount: 1 }],
    hasNextPage: false,
  });
  expect((await app.database.of("other").pipelineRuns.list(id, 10)).items).toEqual([]);
  const outsider = await addMember(app, actor, "outsider", { viewer: "elsewhere" });
  await expect(listPipelineRuns(app, outsider, execution, {})).rejects.toMatchObject({ code: "FORBIDDEN" });
});

test("stored counts send a hint to whoever may read the execution", async () => {
  // With reminders an hour apart, only the hint can bring the second event.
  const { app, actor, start, delivered } = await newInstance({ catalog, settings: { ...SETTINGS, pollTime: 240_000 } });
  const id = await start(flowInto("keep"));
  const claim = await Claim.take(
    app,
    delivered.findLast(({ kind }) => kind === "attempt"),
  );
  const stopped = new AbortController();
  onTestFinished(() => stopped.abort());
  const hints = followStages(app, actor, id, stopped.signal);
  await hints.next();
  await claim.storeProgress({ mode: "stream", stages: [], errorCount: 1, errorFileCount: 0 });
  expect(await hints.next()).toMatchObject({ done: false });
  await hints.return(undefined);

  const outsider = await addMember(app, actor, "outsider", { viewer: "elsewhere" });
  await expect(followStages(app, outsider, id, stopped.signal).next()).rejects.toMatchObject({ code: "NOT_FOUND" });
});

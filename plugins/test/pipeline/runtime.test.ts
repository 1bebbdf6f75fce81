import { setImmediate } from "node:timers/promises";
import { type Metric, printJson, type TaskFailure } from "@millrace/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { batchOf } from "../../src/tasks/pipeline/batch.ts";
import type { Delivery, Lane } from "../../src/tasks/pipeline/stage.ts";
import { collecting, counting, numbers, processor, sorted, start, textsOf } from "./memory.ts";

const line = (work: object = {}) => [
  { id: "read", type: "numbers", out: ["work"] },
  { id: "work", type: "work", out: ["keep"], ...work },
  { id: "keep", type: "keep" },
];
const SET_ASIDE = { sideStream: { enabled: true } };
const one = (delivery: Delivery, at: number) => ({ delivery, from: at, to: at + 1 });

/** Passes on each record for which `act` does not answer true. */
const eachRecord = (act: (text: string, part: ReturnType<typeof one>, lane: Lane) => unknown) =>
  processor("work", "transform", (lane) => {
    let current: ReturnType<typeof one> | undefined;
    return {
      current: () => current,
      async push(delivery) {
        for (const [at, text] of (await textsOf(delivery.batch)).entries()) {
          current = one(delivery, at);
          if (!(await act(text, current, lane))) await lane.ack([current], [batchOf([text])]);
        }
      },
    };
  });

test("records fan out, fan in and take side outputs, and the checkpoint follows", async () => {
  const kept: string[] = [];
  const work = eachRecord(async (text, _, lane) => text === "1" && (await lane.side("odd", batchOf(["one"]))));
  const dag = [
    { id: "read", type: "numbers", out: ["work", "keep"] },
    { id: "work", type: "work", out: ["keep"], sideOuts: [{ id: "odd", out: ["log"] }] },
    { id: "keep", type: "keep" },
    { id: "log", type: "print" },
  ];
  const run = start({ dag, parallelism: 3 }, [counting(3, 2), work, collecting("keep", kept)]);
  expect(await run.outputs).toMatchObject({ errorCount: 0, stages: { keep: { received: 6, sent: 6 } } });
  expect(sorted(kept)).toEqual(["0", "0", "1", "1", "2", "2"]);
  expect(run.logs).toEqual(['INFO [log] "one"']);
  expect(run.staged.get("read")).toBe("3");
});

test("an error that acknowledges is not delivered again, and one that does not is", async () => {
  const kept: string[] = [];
  const work = eachRecord(async (text, part, lane) => {
    if (text === "0" || (text === "2" && part.delivery.attempt > 1)) return false;
    await lane.fail(part, { error: `bad ${text}`, ack: text === "1" });
    return true;
  });
  const run = start({ dag: line() }, [counting(3, 3), work, collecting("keep", kept)]);
  const outputs = await run.outputs;
  expect(outputs.stages.work).toEqual({ received: 3, sent: 2, failed: 1, redelivered: 1, restarts: 0 });
  expect(outputs).toMatchObject({ errors: expect.stringContaining("errors.jsonl"), errorCount: 2 });
  expect(kept).toEqual(["0", "2"]);
  const place = { podName: expect.any(String), flowId: "tests.test", functionId: "work" };
  const timestamp = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(run.errors()).toEqual(["1", "2"].map((n) => ({ error: `bad ${n}`, payload: `"${n}"`, ...place, timestamp })));
});

test("without a side stream, a record that is out of deliveries fails the task and moves no checkpoint", async () => {
  const work = eachRecord((text, part, lane) => text === "3" && lane.died("it crashed", part));
  const run = start({ dag: line({ maxDeliveries: 2 }) }, [counting(4, 2), work, collecting("keep", [])]);
  const failure = (await run.outputs.catch((error) => error)) as TaskFailure;
  expect(failure.message).toContain('stage "work": a record was delivered 2 times and not acknowledged: it crashed');
  expect(printJson(failure.details.outputs ?? null)).toContain("errors.jsonl");
  expect(run.errors()).toMatchObject([{ payload: '"3"' }]);
  expect(run.staged.size).toBe(0);
});

test("an errors file that can't be stored fails the task, and moves no checkpoint", async () => {
  const work = eachRecord((_, part, lane) =>
    lane.fail(part, { error: "x".repeat(15_000), ack: true }).then(() => true),
  );
  const save = () => setImmediate().then(() => Promise.reject(new Error("no space")));
  const run = start({ dag: line() }, [counting(50, 50), work, collecting("keep", [])], { files: { save } });
  await expect(run.outputs).rejects.toThrow("no space");
  expect(run.staged.size).toBe(0);
});

test("a stage that hangs is started again, and only the record that it hangs on is given up", async () => {
  const kept: string[] = [];
  const work = eachRecord((text) => text === "1" && new Promise(() => undefined));
  const dag = line({ meta: new Map([["max.poll.interval.ms", 5n]]) });
  const run = start({ dag, globalConfig: SET_ASIDE }, [counting(4, 4), work, collecting("keep", kept)]);
  expect((await run.outputs).stages.work).toMatchObject({ failed: 1, restarts: 3 });
  expect(sorted(kept)).toEqual(["0", "2", "3"]);
  expect(run.errors()).toMatchObject([{ payload: '"1"', error: expect.stringContaining("max.poll.interval.ms") }]);
});

test("a stage's own times are its metrics", async () => {
  const sums: Record<string, number> = {};
  const metric = ({ name, value, tags }: Metric) =>
    void (tags.stage === "work" && (sums[name] = (sums[name] ?? 0) + value));
  const work = eachRecord((_, __, lane) => lane.measure({ records: 1, processing: 5, downloading: 2 }));
  await start({ dag: line() }, [counting(3, 2), work, collecting("keep", [])], { metric }).outputs;
  expect(sums).toEqual({
    events_total: 3,
    function_processing_time_ms: 15,
    function_downloading_time_ms: 6,
    function_total_time_ms: 21,
  });
});

test("a stage may hold all of its input until the end", async () => {
  const [kept, held] = [[] as string[], [] as Delivery[]];
  const work = processor("work", "transform", (lane) => ({
    push: async (delivery) => void (held.push(delivery), lane.hold(delivery)),
    end: () =>
      lane.ack(
        held.map((delivery) => ({ delivery })),
        [batchOf([`${held.length} batches`])],
      ),
  }));
  await start({ dag: line() }, [counting(100, 1), work, collecting("keep", kept)]).outputs;
  expect(kept).toEqual(["100 batches"]);
});

test("a stage that fails as it ends fails the task, even with no input", async () => {
  const work = processor("work", "transform", () => ({
    push: async () => {},
    end: () => Promise.reject(new Error("no space")),
  }));
  const run = start({ dag: line() }, [counting(0, 1), work, collecting("keep", [])]);
  await expect(run.outputs).rejects.toThrow('stage "work": no space');
});

/** It holds up to three deliveries, and fails, dies and forgets records at random. */
const unreliable = (type: string, role: "transform" | "sink", random: () => number, onAck: (text: string) => void) =>
  processor(type, role, (lane) => {
    const held: Delivery[] = [];
    async function flush() {
      for (const delivery of held.splice(0)) {
        const [parts, output] = [[] as ReturnType<typeof one>[], [] as string[]];
        for (const [at, text] of (await textsOf(delivery.batch)).entries()) {
          const dice = random();
          if (dice < 0.01) throw new Error("killed");
          if (dice < 0.02) return lane.died("crashed", one(delivery, at));
          if (dice < 0.08) await lane.fail(one(delivery, at), { error: "refused", ack: dice < 0.03 });
          else if (dice > 0.09) void (parts.push(one(delivery, at)), output.push(text));
        }
        if (lane.signal.aborted) return;
        output.forEach(onAck);
        await lane.ack(parts, role === "sink" ? [] : [batchOf(output)]);
      }
    }
    return {
      async push(delivery) {
        held.push(delivery);
        lane.hold(delivery);
        if (random() < 0.5) await setImmediate();
        if (held.length === 3 || random() < 0.5) await flush();
      },
      end: flush,
    };
  });

test("whatever fails and dies, each record reaches each sink once or is an error record", async () => {
  const shape = fc.record({
    seed: fc.integer({ min: 1, max: 2 ** 30 }),
    parallelism: fc.integer({ min: 1, max: 4 }),
    size: fc.integer({ min: 1, max: 9 }),
  });
  const dag = [
    { id: "read", type: "numbers", out: ["work"] },
    { id: "work", type: "work", out: ["left", "right"] },
    { id: "left", type: "left" },
    { id: "right", type: "right" },
  ];
  let restarts = 0;
  const holds = fc.asyncProperty(shape, async ({ seed, parallelism, size }) => {
    let state = seed;
    const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
    const acked = { work: [] as string[], left: [] as string[], right: [] as string[] };
    const types = Object.entries(acked).map(([id, into]) =>
      unreliable(id, id === "work" ? "transform" : "sink", random, (text) => into.push(text)),
    );
    const run = start({ dag, parallelism, globalConfig: SET_ASIDE }, [counting(200, size), ...types]);
    const { stages } = await run.outputs;
    for (const [id, done] of Object.entries(acked)) {
      const given = id === "work" ? numbers(0, 200) : acked.work;
      const failed = run
        .errors()
        .flatMap(({ functionId, payload }) => (functionId === id ? [JSON.parse(payload)] : []));
      expect(new Set(done).size).toBe(done.length);
      expect(sorted(new Set([...done, ...failed]))).toEqual(sorted(given));
      expect(stages[id]).toMatchObject({
        received: given.length,
        sent: done.length,
        failed: given.length - done.length,
      });
      restarts += stages[id]?.restarts ?? 0;
    }
    expect(run.staged.get("read")).toBe("200");
  });
  await fc.assert(holds, { seed: 19, numRuns: 12 });
  expect(restarts).toBeGreaterThan(40);
});

test("a source stays a few batches ahead of a slow sink, also while the stage between them keeps dying", async () => {
  let [written, ahead, seen] = [0, 0, 0];
  const work = processor("work", "transform", (lane) => ({
    push: async (delivery) => (++seen % 7 === 0 ? lane.died("killed") : lane.ack([{ delivery }], [delivery.batch])),
  }));
  const slow = processor("keep", "sink", (lane) => ({
    async push(delivery) {
      for (let turn = 0; turn < 10; turn++) await setImmediate();
      written += delivery.batch.size;
      await lane.ack([{ delivery }]);
    },
  }));
  const size = 5000;
  const read = counting(100 * size, size, (count) => (ahead = Math.max(ahead, count - written)));
  await start({ dag: line(), maxDeliveries: 100 }, [read, work, slow]).outputs;
  expect(written).toBe(100 * size);
  expect(ahead / size).toBeLessThanOrEqual(10);
});

import { buffer } from "node:stream/consumers";
import { type Abilities, type Content, TaskFailure } from "@millrace/core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { fileSink } from "../../src/tasks/pipeline/sinks/file-sink.ts";
import type { Lane, ProcessorType, StageContext } from "../../src/tasks/pipeline/stage.ts";
import { batchOf } from "../../src/tasks/pipeline/batch.ts";
import { processor, start } from "./memory.ts";
import { bulk, into, orders, records, thenNothing } from "./records.ts";

/** `keep` is the last step of storing a file. */
function storage(keep: (count: number) => Promise<void> | void = () => undefined) {
  const stored = new Map<string, Buffer>();
  async function save(name: string, content: Content) {
    const body = await buffer(content as AsyncIterable<Uint8Array>);
    await keep(stored.size);
    const uri = `kestra:///${stored.size}/${name}`;
    stored.set(uri, body);
    return { uri, size: body.length };
  }
  const texts = (ending = "") => [...stored].filter(([uri]) => uri.includes(ending)).map(([, body]) => String(body));
  return { stored, texts, files: { save } as Abilities["files"] };
}

function write(sink: object, batches: Parameters<typeof records>[0], keep?: Parameters<typeof storage>[0]) {
  const [{ type, seen }, { files, ...kept }] = [records(batches), storage(keep)];
  return { ...start(into({ type: "file-sink", ...sink }), [type], { files }), ...kept, seen };
}

const lines = (from: number, to: number) =>
  orders(from, to)
    .map((text) => `${text.replace("id", '"id"')}\n`)
    .join("");

describe("formats", () => {
  const mixed = '{n:12345678901234567890,price:1.50,at:2026-01-02T03:04:05Z,tags:["a"],note:"é \\"x\\"\\ny"}';

  test.each([
    [
      "json",
      "jsonl",
      '{"n":12345678901234567890,"price":1.50,"at":"2026-01-02T03:04:05Z","tags":["a"],"note":"é \\"x\\"\\ny"}\n',
    ],
    ["ion", "ion", `${mixed}\n`],
    ["csv", "csv", 'n,price,at,tags,note\n12345678901234567890,1.50,2026-01-02T03:04:05Z,"[""a""]","é ""x""\ny"\n'],
  ])("%s keeps every digit and letter", async (format, ending, expected) => {
    const run = write({ format }, [[mixed]]);
    expect((await run.outputs).files).toEqual({ sink: [`kestra:///0/sink.${ending}`] });
    expect(run.texts()).toEqual([expected]);
  });

  test("CSV takes its columns from the first batch, and sets aside a record that would lose a value", async () => {
    const run = write({ format: "csv" }, [
      ["{a:1}", "{b:2,a:3}"],
      ["{a:4,c:null}", "{a:5,c:6}", "7", "{b:8}"],
    ]);
    expect((await run.outputs).stages.sink).toMatchObject({ received: 6, sent: 4, failed: 2 });
    expect(run.texts(".csv")).toEqual(["a,b\n1,\n3,2\n4,\n,8\n"]);
    const errors = run.texts("errors").flatMap((file) =>
      file
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    );
    expect(errors).toMatchObject([
      { payload: '{"a":5,"c":6}', error: 'the first records had no "c", so it has no column. Set "columns"' },
      { payload: "7", error: expect.stringContaining("has no fields") },
    ]);
  });

  test("CSV can be given its columns and its style", async () => {
    const meta = { delimiter: ";", csvHeader: false, escapeFormulas: true, encoding: "latin1" };
    const run = write({ format: "csv", columns: ["b", "a"], meta }, [['{a:"=1+1",b:"é",c:3}']]);
    await run.outputs;
    expect([...run.stored.values()]).toEqual([Buffer.from("é;'=1+1\n", "latin1")]);
  });

  test("no records still give a file", async () => {
    const run = write({ format: "csv", columns: ["a"] }, []);
    expect((await run.outputs).files.sink).toHaveLength(1);
    expect(run.texts()).toEqual(["a\n"]);
  });

  test("a setting that can't be used is not passed over", async () => {
    await expect(write({ meta: { encoding: "shift_jis" } }, []).outputs).rejects.toThrow(
      "can be read, but not written",
    );
    const run = write({ columns: ["a"] }, []);
    await run.outputs;
    expect(run.logs).toContain('WARN [sink] "columns" has no effect without "format: csv".');
  });
});

describe("bulk mode", () => {
  test("cuts at the size, whatever the batches, and each file has the header", async () => {
    const run = write({ format: "csv", meta: bulk(3) }, [orders(0, 2), orders(2, 7)]);
    expect((await run.outputs).files.sink).toEqual([...run.stored.keys()]);
    expect(run.texts()).toEqual(["id\n0\n1\n2\n", "id\n3\n4\n5\n", "id\n6\n"]);
  });

  test("writes what has waited for the timer", async () => {
    const run = write({ meta: bulk(1000, 1) }, thenNothing(orders(0, 2)));
    await vi.waitFor(() => expect(run.seen.acknowledged).toBe(2), { timeout: 30_000, interval: 5 });
    await run.kill();
    expect(run.texts()).toEqual([lines(0, 2)]);
    expect(run.logs).toEqual(["INFO [sink] Stored 2 records in kestra:///0/sink.jsonl"]);
  });

  test.each([
    [{ "bulk.enabled": true }, 'a "bulk.flush.size" above 0 and a "bulk.flush.timer" above 0'],
    [bulk(1, 0), 'a "bulk.flush.timer" above 0'],
    [bulk(-1), 'a "bulk.flush.size" above 0'],
    [{ ...bulk(1), "bulk.enabled": undefined }, '"bulk.enabled: true"'],
    [{ ...bulk(1), "bulk.enabled": false }, undefined],
  ])("is off with %j", async (meta, lack) => {
    const run = write({ meta }, [orders(0, 2), orders(2, 4)]);
    await run.outputs;
    expect(run.texts()).toEqual([lines(0, 4)]);
    const warnings = run.logs.filter((line) => line.startsWith("WARN"));
    expect(warnings).toEqual(lack ? [`WARN [sink] Bulk mode is off, because "meta" lacks ${lack}.`] : []);
  });
});

describe("acknowledgement", () => {
  test("waits until the file is stored", async () => {
    let before: number | undefined;
    const run = write({}, [orders(0, 2), orders(2, 4)], async () => {
      await new Promise((resolve) => setImmediate(resolve));
      before = run.seen.acknowledged;
    });
    await run.outputs;
    expect([before, run.seen.acknowledged]).toEqual([0, 4]);
  });

  test("covers only the files that were stored when storage fails", async () => {
    const run = write({ meta: bulk(2) }, [orders(0, 2), orders(2, 4)], (count) => {
      if (count === 1) throw new TaskFailure("the disk is full");
    });
    await expect(run.outputs).rejects.toThrow('stage "sink": the disk is full');
    expect([run.texts(), run.seen.acknowledged]).toEqual([[lines(0, 2)], 2]);
  });

  test("a kill leaves neither half a file nor its records acknowledged", async () => {
    const run = write({ meta: bulk(2) }, thenNothing(orders(0, 2), orders(2, 3)));
    await vi.waitFor(() => expect(run.seen.acknowledged).toBe(2), { timeout: 30_000, interval: 5 });
    await run.kill();
    expect([run.texts(), run.seen.acknowledged]).toEqual([[lines(0, 2)], 2]);
  });

  test.each([
    ["dies", (lane: Lane) => lane.died("it fell over"), "it fell over"],
    ["ends", () => undefined, "it ended before its records were safe"],
  ])("a sink that %s with released records fails the task", async (_, then, message) => {
    const { type, seen } = records([orders(0, 2)]);
    const careless = processor("careless", "sink", (lane) => ({
      async push(delivery) {
        lane.release([{ delivery }]);
        then(lane);
      },
    }));
    await expect(start(into({ type: "careless" }), [type, careless]).outputs).rejects.toThrow(message);
    expect(seen.acknowledged).toBe(0);
  });
});

test("storage that stalls holds back the source", async () => {
  let read = 0;
  function* endless() {
    for (;;) yield orders(read, ++read);
  }
  const stalled: { fail?: (error: Error) => void } = {};
  const save: Abilities["files"]["save"] = () => new Promise((_saved, fail) => (stalled.fail = fail));
  const run = start(into({ type: "file-sink" }), [records(endless()).type], { files: { save } as Abilities["files"] });
  for (let turn = 0; turn < 200; turn++) await new Promise((resolve) => setImmediate(resolve));
  expect(read).toBeGreaterThan(0);
  expect(read).toBeLessThan(10);
  stalled.fail?.(new Error("it gave up"));
  await expect(run.outputs).rejects.toThrow("it gave up");
});

test("in stream mode a file is closed after ten seconds, or at 16 MiB", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const { files, texts } = storage();
  const abilities = { files, log: () => undefined };
  const context = { abilities, mode: "stream", holdsUnacknowledged: true, addFile: () => undefined };
  const stage = fileSink.properties.parse({ id: "sink", type: "file-sink" });
  const prepared = await (fileSink as ProcessorType<unknown>).prepare(stage, context as unknown as StageContext);
  let confirm = () => {};
  const confirmed = new Promise<void>((resolve) => (confirm = resolve));
  const lane = { signal: new AbortController().signal, release: () => undefined, abort: () => undefined, confirm };
  const instance = await prepared.open(lane as unknown as Lane);
  const push = (...rows: string[]) => instance.push({ batch: batchOf(rows) } as Parameters<typeof instance.push>[0]);

  await push("a");
  await vi.advanceTimersByTimeAsync(9999);
  await push("b");
  await vi.advanceTimersByTimeAsync(1);
  await confirmed;
  expect(texts()).toEqual(['"a"\n"b"\n']);
  await push("x".repeat(16 * 2 ** 20), "c");
  expect(texts().map(({ length }) => length)).toEqual([8, 16 * 2 ** 20 + 3]);
  await instance.close?.();
});

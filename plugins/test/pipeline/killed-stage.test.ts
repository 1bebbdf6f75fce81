import { mkdirSync } from "node:fs";
import { text } from "node:stream/consumers";
import type { Abilities, Content } from "@millrace/core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createProcessRunner } from "../../src/index.ts";
import type { Nats } from "../../src/tasks/pipeline/nats/connection.ts";
import { durableName } from "../../src/tasks/pipeline/nats/names.ts";
import { scratch } from "../processes.ts";
import { ORIGIN, OUTPUT_LIMIT } from "../tasks/attempt.ts";
import { start } from "./memory.ts";
import { hasNats, shareNats, type startNats } from "./nats-server.ts";
import { hasPandas } from "./python.ts";
import { python } from "./raw.ts";
import { bulk, orders, records } from "./records.ts";

const COUNT = 200;

/** Python whose `double` kills its process the first time that it meets one record, and leaves a file to say so. */
const doubling = (mark: string) => `
import os, signal
def double(n):
    if n == 123 and not os.path.exists(${JSON.stringify(mark)}):
        open(${JSON.stringify(mark)}, "w").close()
        os.kill(os.getpid(), signal.SIGKILL)
    return 2 * n
`;

const stages = {
  map: (code: string) => ({
    fn: `${code}\ndef f(frames):\n    for df in frames:\n        yield df.assign(twice=df["id"].map(double))`,
    name: "f",
  }),
  raw: (code: string) => python(`${code}\nrun(lambda r, ctx: {**r, "twice": double(r["id"])})`),
};

// Batch mode is tested with each stage.
describe.skipIf(!hasNats() || !hasPandas())("in stream mode", () => {
  let server: Awaited<ReturnType<typeof startNats>>;
  let nats: Nats;
  shareNats((...started) => ([server, nats] = started));

  test.each(["map", "raw"] as const)("a %s stage that is killed midway loses no record", async (type) => {
    const [folder, runner, stored] = [scratch(), createProcessRunner({ maxLineBytes: 10_000 }), [] as string[]];
    onTestFinished(() => runner.close());
    mkdirSync(`${folder}/task`);
    async function save(name: string, content: Content) {
      stored.push(...(await text(content as AsyncIterable<Uint8Array>)).trimEnd().split("\n"));
      return { uri: `kestra:///${name}`, size: 0 };
    }
    const dag = [
      { id: "read", type: "records", out: ["double"] },
      { id: "double", type, ...stages[type](doubling(`${folder}/killed`)), out: ["keep"] },
      { id: "keep", type: "file-sink", meta: bulk(30, 20) },
    ];
    const origin = { ...ORIGIN, taskId: type };
    const batches = Array.from({ length: COUNT / 20 }, (_, at) => orders(20 * at, 20 * at + 20));
    const run = start({ mode: "stream", globalConfig: { nats: server.access }, dag }, [records(batches).type], {
      ...{ origin, runner, runnerSettings: {}, outputLimit: OUTPUT_LIMIT, files: { save } as Abilities["files"] },
      workingDir: async () => `${folder}/task`,
    });

    const waiting = async (id: string) => (await nats.manager.streams.info(durableName(origin, id))).state.messages;
    const isDrained = async () => {
      expect(stored.length).toBeGreaterThanOrEqual(COUNT);
      expect([await waiting("double"), await waiting("keep")]).toEqual([0, 0]);
    };
    await Promise.race([run.outputs, vi.waitFor(isDrained, { timeout: 50_000, interval: 20 })]).finally(run.kill);

    expect(run.logs.filter((line) => line.startsWith("WARN [double] stopped with"))).toHaveLength(1);
    const expected = Array.from({ length: COUNT }, (_, id) => `{"id":${id},"twice":${2 * id}}`);
    expect(stored.toSorted()).toEqual(expected.toSorted());
  });
});

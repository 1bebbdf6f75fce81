import type { Abilities } from "@millrace/core";
import { onTestFinished } from "vitest";
import { createHttpClient, createProcessRunner } from "../../src/index.ts";
import { batchOf } from "../../src/tasks/pipeline/batch.ts";
import { parseJsonCell } from "../../src/tasks/pipeline/columns/value.ts";
import { exactJson } from "../../src/tasks/serdes/cell-text.ts";
import { hasPythonPackages } from "../needs.ts";
import { scratch } from "../processes.ts";
import { processor, source, start } from "./memory.ts";

export const hasPandas = () => hasPythonPackages("pandas", "pyarrow");

/** The records `{"n": 0}` and so on, as batches of JSON. */
export const numbered = (count: number, size: number) =>
  Array.from({ length: count / size }, (_, batch) =>
    Array.from({ length: size }, (_, at) => `{"n":${batch * size + at}}`),
  );

interface Setting {
  readonly batches: readonly (readonly string[])[];
  /** Of the source. */
  readonly schema?: string;
  readonly pipeline?: object;
  readonly abilities?: Partial<Abilities>;
}

/** Runs batches through one map stage. `events` has what the sink wrote, as JSON, and each acknowledgement. */
export function runMap(stage: object, { batches, schema, pipeline, abilities }: Setting) {
  const [written, events] = [[] as string[], [] as string[]];
  const given = source("given", async function* () {
    for (const [index, texts] of batches.entries())
      yield {
        batch: batchOf(texts.map((text) => parseJsonCell(text) ?? null)),
        done: () => void events.push(`acknowledged ${index}`),
      };
  });
  const kept = processor("kept", "sink", (lane) => ({
    async push(delivery) {
      const texts = (await delivery.batch.rows()).map((row) => exactJson(row));
      // A slow sink, so that an acknowledgement that does not wait for it comes first.
      await new Promise(setImmediate);
      for (const text of texts) written.push(text);
      events.push(`wrote ${texts.length}`);
      await lane.ack([{ delivery }]);
    },
  }));
  const [folder, runner] = [scratch(), createProcessRunner({ maxLineBytes: 10_000 })];
  const http = createHttpClient({ allowPrivateAddresses: true });
  onTestFinished(async () => void (await Promise.all([runner.close(), http.close()])));
  const dag = [
    { id: "in", type: "given", schema, out: ["map"] },
    { id: "map", type: "map", ...stage, out: ["out"] },
    { id: "out", type: "kept" },
  ];
  const workingDir = async () => `${folder}/task`;
  const run = start({ ...pipeline, dag }, [given, kept], {
    runner,
    http,
    runnerSettings: {},
    workingDir,
    ...abilities,
  });
  return { ...run, written, events };
}

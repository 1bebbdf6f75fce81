import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Abilities, toData } from "@millrace/core";
import { onTestFinished } from "vitest";
import { createProcessRunner, createSandboxRunner } from "../../src/index.ts";
import { batchOf } from "../../src/tasks/pipeline/batch.ts";
import { exactJson } from "../../src/tasks/serdes/cell-text.ts";
import { dataToCell } from "../../src/tasks/sql/cells.ts";
import { scratch } from "../processes.ts";
import { OUTPUT_LIMIT } from "../tasks/attempt.ts";
import { processor, source, start } from "./memory.ts";

export const python = (code: string) => ({
  commands: ["exec python3 main.py"],
  inputFiles: { "main.py": `import os, time\nfrom millrace_raw import *\n${code}\n` },
});

export const node = (code: string) => ({
  commands: ["exec node main.mjs"],
  inputFiles: { "main.mjs": `import fs from "node:fs";\nimport { run, AckError } from "millrace-raw";\n${code}\n` },
});

export const avro = (fields: Record<string, unknown>) =>
  JSON.stringify({
    type: "record",
    name: "any-name",
    fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
  });

export const counted = (count: number) => Array.from({ length: count }, (_, n) => ({ n: BigInt(n) }));

interface Setup {
  /** Of the source. */
  schema?: string;
  batchSize?: number;
  /** The source does not end. */
  staysOpen?: boolean;
  abilities?: Partial<Abilities>;
}

/** Gives the records to a `raw` stage. Its side output, if it has one, is to go to the stage `side`. */
export function runRaw(records: object[], stage: object, { schema, batchSize = 4, staysOpen, abilities }: Setup = {}) {
  const [out, side, lines] = [[], [], []] as [unknown[], unknown[], string[]];
  const root = scratch();
  const workingDir = join(root, "attempt");
  mkdirSync(workingDir);
  const processes = createProcessRunner({ maxLineBytes: OUTPUT_LIMIT.bytes });
  onTestFinished(() => processes.close());

  const given = source("given", async function* () {
    for (let at = 0; at < records.length; at += batchSize)
      yield { batch: batchOf(records.slice(at, at + batchSize).map((record) => dataToCell(toData(record)))) };
    if (staysOpen) await new Promise(() => undefined);
  });
  const sink = (type: string, into: unknown[]) =>
    processor(type, "sink", (lane) => ({
      async push(delivery) {
        const texts = (await delivery.batch.rows()).map((row) => exactJson(row));
        lines.push(...texts);
        into.push(...texts.map((text) => JSON.parse(text)));
        await lane.ack([{ delivery }]);
      },
    }));
  const dag = [
    { id: "in", type: "given", schema, out: ["fn"] },
    { id: "fn", type: "raw", out: ["out"], ...stage },
    { id: "out", type: "out" },
    ...("sideOuts" in stage ? [{ id: "side", type: "side" }] : []),
  ];
  const run = start({ dag }, [given, sink("out", out), sink("side", side)], {
    runner: abilities?.origin?.trusted === false ? createSandboxRunner(processes, root, {}) : processes,
    runnerSettings: {},
    workingDir: async () => workingDir,
    outputLimit: OUTPUT_LIMIT,
    unpackLimit: { bytes: 100_000_000, description: "the limit of the test" },
    ...abilities,
  });
  return { ...run, out, side, lines, root };
}

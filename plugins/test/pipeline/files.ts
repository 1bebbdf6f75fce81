import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { Abilities } from "@millrace/core";
import { onTestFinished } from "vitest";
import { findLocalFile, matchLocalFiles } from "../../src/index.ts";
import { exactJson } from "../../src/tasks/serdes/cell-text.ts";
import { processor, start } from "./memory.ts";

const root = join(tmpdir(), `millrace-source-${randomUUID()}`);
const paths = { allowed: [root], hidden: [] };

/** A new folder with these files. `put` writes more. */
export function folderOf(files: Record<string, string | Buffer>) {
  // Test files share this module, so a hook at its top would clean up after the first of them alone.
  mkdirSync(root, { recursive: true });
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = mkdtempSync(join(root, "in-"));
  function put(name: string, content: string | Buffer) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  for (const [name, content] of Object.entries(files)) put(name, content);
  return { path, url: `file://${path}/`, put };
}

/** Checkpoints of which each counts as soon as it is staged. */
export function keptCheckpoints(): Abilities["checkpoints"] {
  let kept: Buffer | undefined;
  return {
    get: async () => kept && { value: "", file: Readable.from([kept]) },
    stage: async (_, { file }) => void (kept = await buffer(file as AsyncIterable<Uint8Array>)),
  };
}

/** Runs `fs-source` into a sink that keeps each record as JSON. */
export function startReading(stage: object, abilities: Partial<Abilities> = {}, settings: object = {}) {
  const [lines, errors] = [[] as string[], [] as { error: string; payload: string }[]];
  const sink = processor("keep", "sink", (lane) => ({
    async push(delivery) {
      for (const row of await delivery.batch.rows()) lines.push(exactJson(row));
      await lane.ack([{ delivery }]);
    },
  }));
  const files = {
    open: (uri: string) => findLocalFile(fileURLToPath(uri), paths),
    matchLocal: (glob: string, limit: number) => matchLocalFiles(glob, paths, limit),
    async save(name: string, content: AsyncIterable<Uint8Array>) {
      const saved = (await buffer(content)).toString().trimEnd().split("\n");
      errors.push(...saved.map((line) => JSON.parse(line)));
      return { uri: `kestra:///${name}`, size: 0 };
    },
  } as unknown as Abilities["files"];
  const dag = [
    { id: "read", type: "fs-source", out: ["keep"], ...stage },
    { id: "keep", type: "keep" },
  ];
  const run = start({ dag, ...settings }, [sink], { files, ...abilities });
  return { ...run, lines, errors, records: () => lines.map((line) => JSON.parse(line)) };
}

export async function recordsOf(...given: Parameters<typeof startReading>) {
  const run = startReading(...given);
  await run.outputs;
  return run.records();
}

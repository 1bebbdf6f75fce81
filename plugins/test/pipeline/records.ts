import { CellParser } from "../../src/files/cell-parser.ts";
import { batchOf } from "../../src/tasks/pipeline/batch.ts";
import { source } from "./memory.ts";

export const orders = (from: number, to: number) => Array.from({ length: to - from }, (_, at) => `{id:${from + at}}`);

/** The type `records`, which reads batches of Ion texts and notes how many records have been acknowledged. */
export function records(batches: Iterable<string[]> | AsyncIterable<string[]>) {
  const seen = { acknowledged: 0 };
  const type = source("records", async function* () {
    for await (const texts of batches) {
      const { length } = texts;
      const batch = batchOf(texts.map((text) => new CellParser(text, "Ion").value()));
      yield { batch, done: () => void (seen.acknowledged += length) };
    }
  });
  return { type, seen };
}

/** A source that gives these, and then neither more nor an end. */
export async function* thenNothing(...batches: string[][]) {
  yield* batches;
  await new Promise(() => undefined);
}

export const into = (sink: object, settings: object = {}) => ({
  ...settings,
  dag: [
    { id: "read", type: "records", out: ["sink"] },
    { id: "sink", ...sink },
  ],
});

export const bulk = (size: number, timer = 3_600_000) => ({
  "bulk.enabled": true,
  "bulk.flush.size": size,
  "bulk.flush.timer": timer,
});

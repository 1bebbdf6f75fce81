import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import type { Abilities, Content } from "@millrace/core";
import { z } from "zod";
import { createTcpClient } from "../../src/index.ts";
import { type Batch, batchOf } from "../../src/tasks/pipeline/batch.ts";
import { stageTypes } from "../../src/tasks/pipeline/catalog.ts";
import { sideOuts, stageProperties } from "../../src/tasks/pipeline/properties.ts";
import { runPipeline } from "../../src/tasks/pipeline/runtime/pipeline.ts";
import { type Pipeline, pipelineSchema } from "../../src/tasks/pipeline/schema.ts";
import {
  defineStage,
  type Instance,
  type Lane,
  type SourceType,
  type StageType,
} from "../../src/tasks/pipeline/stage.ts";
import { ORIGIN } from "../tasks/attempt.ts";

const named = (type: string) => stageProperties.extend({ type: z.literal(type), sideOuts });

export const source = (type: string, read: SourceType["read"]) =>
  defineStage({ role: "source", properties: named(type), read });

export const processor = (type: string, role: "transform" | "sink", open: (lane: Lane) => Instance) =>
  defineStage({ role, properties: named(type), prepare: () => ({ open }) });

/** Records here are only texts. */
export const textsOf = async (batch: Batch) => (await batch.rows()) as string[];
export const numbers = (from: number, to: number) => Array.from({ length: to - from }, (_, at) => String(from + at));
export const sorted = (texts: Iterable<string>) => [...texts].sort((a, b) => Number(a) - Number(b));

/** The type `numbers`, which goes on from its checkpoint. */
export const counting = (count: number, size: number, onRead?: (read: number) => void) =>
  source("numbers", async function* (_, { checkpoint }) {
    const kept = await checkpoint.get();
    for (let at = kept ? Number(await text(kept)) : 0; at < count; at += size) {
      const to = Math.min(at + size, count);
      onRead?.(to);
      yield {
        batch: batchOf(numbers(at, to)),
        done: () => checkpoint.set(Readable.from([Buffer.from(String(to))]), `${to} read`),
      };
    }
  });

export const collecting = (type: string, into: string[]) =>
  processor(type, "sink", (lane) => ({
    async push(delivery) {
      into.push(...(await textsOf(delivery.batch)));
      await lane.ack([{ delivery }]);
    },
  }));

/** Runs a pipeline that may also have these types of stage, with files and checkpoints in memory. */
export function start(properties: object, types: readonly StageType[], abilities: Partial<Abilities> = {}) {
  const all = [...stageTypes, ...types];
  const [files, staged, logs] = [new Map<string, string>(), new Map<string, string>(), [] as string[]];
  const killer = new AbortController();
  async function save(name: string, content: Content) {
    const body = await text(content as AsyncIterable<Uint8Array>);
    const uri = `kestra:///${files.size}/${name}`;
    files.set(uri, body);
    return { uri, size: body.length };
  }
  const given = {
    log: (level, message) => void logs.push(`${level} ${message}`),
    logBackPressure: () => undefined,
    metric: () => undefined,
    signal: killer.signal,
    tcp: createTcpClient({ allowPrivateAddresses: true }),
    now: Date.now,
    origin: ORIGIN,
    files: { save } as Abilities["files"],
    checkpoints: {
      get: async () => undefined,
      stage: async (name, { file }) => void staged.set(name, await text(file as AsyncIterable<Uint8Array>)),
    },
    ...abilities,
  } satisfies Partial<Abilities>;
  const pipeline = pipelineSchema(all).parse(properties) as unknown as Pipeline;
  const outputs = runPipeline(pipeline, given as Abilities, all, { firstDelay: 1, errorFilePeriod: 1 });
  const errors = () =>
    [...files.values()].flatMap((file) => file.trimEnd().split("\n")).map((line) => JSON.parse(line));
  /** Resolves once the run has stopped. */
  async function kill() {
    const reason = new Error("killed");
    killer.abort(reason);
    await outputs.catch((error) => (error === reason ? undefined : Promise.reject(error)));
  }
  return { outputs, errors, staged, logs, kill };
}

import { batchPartIds, batchProperties, defineTask, FOR_EACH_ITEM, isDataMap, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { ionRecord } from "../../files/ion-record.ts";
import { split } from "../../files/split.ts";

// The first and the last of the tasks that a ForEachItem stands for.

/** As many as an execution has task runs by default. More would only be stored to be refused. */
const MAX_BATCHES = 100_000;
const OUTPUTS_AT_ONCE = 100;

export const splitItems = defineTask({
  type: FOR_EACH_ITEM.split,
  summary: "Split the file of a ForEachItem into batches.",
  isPart: true,
  properties: z.strictObject(batchProperties),
  outputs: z.object({ splits: z.string() }),
  examples: [],

  async run({ items, batch }, { files, signal }) {
    const { name, body } = await files.open(items);
    const batches: string[] = [];
    for await (const part of split(body, batch)) {
      signal.throwIfAborted();
      if (batches.length === MAX_BATCHES)
        throw new TaskFailure(`the file has more than ${MAX_BATCHES} batches. Make them larger with "batch"`);
      batches.push((await files.save(name, part)).uri);
    }
    return { splits: (await files.save("splits.txt", batches.join("\n"))).uri };
  },
});

export const mergeItems = defineTask({
  type: FOR_EACH_ITEM.merge,
  summary: "Gather the outputs of the subflows of a ForEachItem in one file.",
  isPart: true,
  properties: z.strictObject({ of: z.string().describe("The id of the ForEachItem.") }),
  outputs: z.object({ subflowOutputs: z.string().optional() }),
  examples: [],

  async run({ of }, { executions, files, signal }) {
    const ids = batchPartIds(of);
    const [progress] = await executions.outputsOf(ids.items, [[]]);
    const total = Number(progress?.get("numberOfBatches") ?? 0);
    async function* rows(): AsyncGenerator<Uint8Array, undefined> {
      for (let start = 0; start < total; start += OUTPUTS_AT_ONCE) {
        signal.throwIfAborted();
        const paths = Array.from({ length: Math.min(OUTPUTS_AT_ONCE, total - start) }, (_, at) => [`${start + at}`]);
        for (const call of await executions.outputsOf(ids.call, paths)) {
          const outputs = call?.get("outputs") ?? null;
          if (isDataMap(outputs) && outputs.size > 0) yield Buffer.from(ionRecord(outputs));
        }
      }
    }
    const rest = rows();
    const { value: first } = await rest.next();
    if (!first) return {};
    const all = async function* (): AsyncGenerator<Uint8Array> {
      yield first;
      yield* rest;
    };
    return { subflowOutputs: (await files.save("outputs.ion", all())).uri };
  },
});

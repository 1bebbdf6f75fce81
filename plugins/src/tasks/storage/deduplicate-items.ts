import { deferred, defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { digestOf } from "../../files/key-digest.ts";
import { bytesOf, readRows } from "../../files/rows.ts";
import { failureAt, itemOutputs, readItems } from "./items.ts";
import { source } from "./properties.ts";

/** The keys are in the worker's memory, which all tenants share. */
const MAX_KEYS = 5_000_000;

export const storageDeduplicateItems = defineTask({
  type: "core.storage.DeduplicateItems",
  summary: "Keep only the last record for each key in an Ion or JSON Lines file.",
  properties: z.strictObject({
    from: source,
    expr: deferred(z.string()).describe("The key. Rendered for each record, whose fields it sees as variables."),
  }),
  outputs: itemOutputs.extend({ numKeys: z.int().describe("How many different keys there were.") }),
  examples: [{ title: "One record for each customer", properties: { from: "{{ inputs.file }}", expr: "{{ email }}" } }],

  async run({ from, expr }, { files, render }) {
    // Both are opened now, so that they are the same version of a namespace file.
    const [first, second] = await Promise.all([files.open(from), files.open(from)]);
    const lastLines = new Map<string, number>();
    let processedItemsTotal = 0;
    for await (const items of readItems(first.body)) {
      for (const { line, fields } of items) {
        const key = await render(expr, fields).catch((error: unknown) => {
          throw failureAt(line, error);
        });
        lastLines.set(digestOf(key), line);
      }
      processedItemsTotal += items.length;
      if (lastLines.size > MAX_KEYS) throw new TaskFailure(`there are over ${MAX_KEYS} keys. Split the file first`);
    }

    const wanted = Float64Array.from(lastLines.values()).sort();
    async function* kept(): AsyncGenerator<Uint8Array> {
      let [line, next] = [0, 0];
      for await (const rows of readRows(second.body)) {
        let text = "";
        for (const row of rows) {
          if (++line !== wanted[next]) continue;
          text += `${row}\n`;
          next++;
        }
        yield bytesOf(text);
      }
    }
    const { uri } = await files.save(second.name, kept());
    return { uri, numKeys: wanted.length, processedItemsTotal, droppedItemsTotal: processedItemsTotal - wanted.length };
  },
});

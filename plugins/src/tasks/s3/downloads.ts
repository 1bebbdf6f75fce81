import { json } from "node:stream/consumers";
import { type Abilities, defineTask } from "@millrace/core";
import { z } from "zod";
import {
  afterwards,
  type Afterwards,
  bucketProperties,
  NOWHERE_TO_MOVE,
  savedObjects,
  saysWhereToMove,
  selection,
  type Selection,
} from "./properties.ts";
import type { Store } from "./store.ts";
import { gather, hasArrived, putAway, saveAll, tooMany } from "./taking.ts";
import { withStore } from "./with-store.ts";

export const s3Downloads = defineTask({
  type: "aws.s3.Downloads",
  summary: "Save the S3 objects that match as files, and then move or delete them if asked.",
  properties: bucketProperties
    .extend({ ...selection.shape, ...afterwards.shape })
    .refine(saysWhereToMove, NOWHERE_TO_MOVE),
  outputs: z.object({
    objects: savedObjects,
    outputFiles: z.record(z.string(), z.string()).describe("The address of each, by key."),
  }),
  examples: [
    {
      title: "Take what has come, and put it away",
      properties: { bucket: "reports", prefix: "in/", action: "MOVE", moveTo: { key: "done" } },
    },
  ],

  run: (properties, abilities) =>
    withStore(properties, abilities, async (store) => {
      const [{ bucket }, { outputLimit, metric, log, signal }] = [properties, abilities];
      const resumed = await recall(abilities);
      const objects = resumed ?? (await saveMatching(store, properties, abilities));
      const outputs = { objects, outputFiles: Object.fromEntries(objects.map(({ key, uri }) => [key, uri])) };
      // Outputs that are refused afterwards would leave the objects gone and their files unnamed.
      if (Buffer.byteLength(JSON.stringify(outputs)) > outputLimit.bytes) throw tooMany(outputLimit);
      if (!resumed && properties.action !== "NONE" && objects.length > 0)
        await abilities.caches.save("flow", noteKey(abilities), JSON.stringify(objects));
      // A kill or a timeout gives no outputs, and then the log is all that leads to the files.
      if (properties.action !== "NONE") for (const { key, uri } of objects) log("INFO", `Saved ${key} as ${uri}`);
      for (const [index, object] of objects.entries()) {
        await putAway(store, bucket, object, properties).catch((error: Error) => {
          // A failure gives no outputs, and a retry would not find the objects that are already gone.
          if ((index === 0 && !resumed) || signal.aborted) throw error;
          log("WARN", `${object.key} stays where it is, and will be taken again: ${error.message}`);
        });
      }
      const bytes = objects.reduce((sum, { size }) => sum + size, 0);
      metric({ name: "files.count", type: "counter", value: objects.length, tags: {} });
      metric({ name: "files.size.total", type: "counter", value: bytes, tags: {} });
      return outputs;
    }),
});

type Saved = z.output<typeof savedObjects>;

async function saveMatching(
  store: Store,
  properties: Selection & Afterwards & { bucket: string },
  { files, outputLimit }: Abilities,
): Promise<Saved> {
  const { bucket } = properties;
  const listed = await gather(store.list(bucket, properties), outputLimit);
  const wanted = listed.filter((object) => !object.key.endsWith("/") && !hasArrived(bucket, object, properties));
  return saveAll(store, bucket, wanted, files);
}

/**
 * What an attempt whose worker was lost had saved. A new listing would lack the objects that it had put away. The note
 * is left to expire, because a worker may also be lost between the task's end and the commit of its outputs.
 */
async function recall(abilities: Abilities): Promise<Saved | undefined> {
  const note = abilities.origin.attempt > 1 ? await abilities.caches.open("flow", noteKey(abilities)) : undefined;
  return note && savedObjects.parse(await json(note.body));
}

function noteKey({ origin: { taskRunId, taskId, tryId } }: Abilities): string {
  return JSON.stringify(["Downloads", taskRunId, taskId, tryId]);
}

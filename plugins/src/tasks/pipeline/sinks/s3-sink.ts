import { randomBytes } from "node:crypto";
import { z } from "zod";
import { storeAccess } from "../properties.ts";
import { openStore, placeOf, topicsOf } from "../s3/access.ts";
import { failInStageWords } from "../s3/failure.ts";
import { defineStage } from "../stage.ts";
import { Bulk } from "./bulk.ts";
import { fileTarget } from "./files.ts";
import { fileSinkProperties } from "./properties.ts";

const MAX_LENGTH = 2 ** 30;

export const s3Sink = defineStage({
  role: "sink",
  properties: fileSinkProperties
    .extend({
      type: z.literal("s3-sink"),
      ...storeAccess.shape,
      topics: z
        .string()
        .refine((topics) => topicsOf(topics).length === 1, "must be one address. For several, use a sink for each.")
        .describe("The bucket or folder to write to, such as s3a://bucket/folder."),
    })
    .describe("Write records to new objects in S3."),

  async prepare(stage, context) {
    const { bucket, key } = placeOf(stage.topics);
    const folder = key === "" || key.endsWith("/") ? key : `${key}/`;
    const time = new Date(context.abilities.now()).toISOString().replace(/[-:]|\.\d+/g, "");
    // No other attempt, execution or sink may write over an object, whose records have been acknowledged.
    const stem = `${folder}${time}-${randomBytes(6).toString("hex")}`;
    let count = 0;

    const target = await fileTarget(stage, context, {
      maxLength: MAX_LENGTH,
      async save(body, { extension, contentType }) {
        const place = { bucket, key: `${stem}-${String(++count).padStart(8, "0")}.${extension}` };
        const file = { name: place.key, body, size: MAX_LENGTH };
        await store.write(place, file, { ContentType: contentType }).catch(failInStageWords);
        return `s3a://${bucket}/${place.key}`;
      },
    });
    const store = await openStore(stage, context);
    return { open: (lane) => new Bulk(target, lane), close: () => Promise.resolve(store.close()) };
  },
});

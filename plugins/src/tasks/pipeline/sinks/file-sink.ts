import { z } from "zod";
import { defineStage } from "../stage.ts";
import { Bulk } from "./bulk.ts";
import { fileTarget } from "./files.ts";
import { fileSinkProperties } from "./properties.ts";

export const fileSink = defineStage({
  role: "sink",
  single: true,
  properties: fileSinkProperties
    .extend({ type: z.literal("file-sink") })
    .describe("Write records to files in internal storage, which the task's outputs list."),

  async prepare(stage, context) {
    const target = await fileTarget(stage, context, {
      maxLength: Infinity,
      async save(body, { extension }) {
        const { uri } = await context.abilities.files.save(`${stage.id}.${extension}`, body);
        context.addFile(uri);
        return uri;
      },
    });
    // Later tasks can then count on a file.
    return { open: (lane) => new Bulk({ ...target, writesEmpty: true }, lane) };
  },
});

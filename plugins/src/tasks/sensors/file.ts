import { defineTask } from "@millrace/core";
import { z } from "zod";
import { findFiles } from "../../files/find-files.ts";
import { MAX_FOUND, ready } from "./ready.ts";

export const sensorFile = defineTask({
  type: "core.sensor.File",
  summary: "Check once whether a file is there. Put it in a LoopUntil to wait for one.",
  properties: z.strictObject({
    path: z
      .string()
      .describe(
        "A file's address, or an absolute path on the worker. All but a stored file's may be a glob or a folder.",
      ),
  }),
  outputs: z.object({
    ready,
    files: z.array(z.object({ uri: z.string(), size: z.int() })).describe(`The first ${MAX_FOUND} that were found.`),
  }),
  examples: [{ title: "Look for a delivery among the namespace files", properties: { path: "nsfile:///in/*.csv" } }],

  async run({ path }, abilities) {
    const files = await findFiles(path, MAX_FOUND, abilities);
    return { ready: files.length > 0, files };
  },
});

import { basename } from "node:path";
import { defineTask } from "@millrace/core";
import { z } from "zod";
import { savedFile, source } from "../storage/properties.ts";
import { boundedBy } from "../../files/bounded.ts";
import { decompressed, extensionOf, readableCompression } from "./compression.ts";

export const fileDecompress = defineTask({
  type: "compress.FileDecompress",
  summary: "Decompress one file.",
  properties: z.strictObject({ from: source, compression: readableCompression.describe("How it is compressed.") }),
  outputs: z.object({ uri: savedFile }),
  examples: [{ title: "Open a .gz file", properties: { from: "{{ inputs.file }}", compression: "GZIP" } }],

  async run({ from, compression }, abilities) {
    const { name, body } = await abilities.files.open(from);
    const content = boundedBy(abilities)(decompressed(body, compression));
    return { uri: (await abilities.files.save(basename(name, extensionOf(compression)), content)).uri };
  },
});

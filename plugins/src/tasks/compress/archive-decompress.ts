import { dataMap, defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { savingMany } from "../../files/saved-files.ts";
import { readTar } from "../../files/tar.ts";
import { source } from "../storage/properties.ts";
import { boundedBy } from "../../files/bounded.ts";
import { algorithm, decompressed, readableCompression } from "./compression.ts";
import { entryPath } from "./entry-path.ts";
import { readZip } from "./zip.ts";

const MAX_ENTRIES = 100_000;

export const archiveDecompress = defineTask({
  type: "compress.ArchiveDecompress",
  summary: "Save each file of an archive.",
  properties: z.strictObject({
    from: source,
    algorithm,
    compression: readableCompression.optional().describe("How the whole archive is compressed."),
  }),
  outputs: z.object({ files: dataMap.describe("The address of each file, by its path in the archive.") }),
  examples: [{ title: "Unpack an upload", properties: { from: "{{ inputs.file }}", algorithm: "ZIP" } }],

  run: ({ from, algorithm, compression }, abilities) =>
    savingMany(abilities, async (save) => {
      // The archive and its files are counted apart, or a TAR would count twice.
      const archive = boundedBy(abilities)(decompressed((await abilities.files.open(from)).body, compression));
      const [bounded, files] = [boundedBy(abilities), new Map<string, string>()];
      let [entries, skipped] = [0, 0];
      for await (const entry of algorithm === "TAR" ? readTar(archive) : readZip(archive)) {
        if (++entries > MAX_ENTRIES) throw new TaskFailure(`the archive has more than ${MAX_ENTRIES} entries`);
        if (entry.kind === "directory") continue;
        const path = entryPath(entry.path);
        const same = entry.kind === "hardlink" ? files.get(entryPath(entry.target)) : undefined;
        if (entry.kind === "file") files.set(path, await save(path, bounded(entry.body)));
        else if (same) files.set(path, await save(path, bounded((await abilities.files.open(same)).body)));
        else skipped++;
      }
      if (skipped > 0) abilities.log("WARN", `Links and special files that were left out: ${skipped}.`);
      return { files };
    }),
});

import { dirname, join } from "node:path";
import { type Abilities, ignored, toDataMap } from "@millrace/core";
import { z } from "zod";
import { hasFileInFolder, makeInFolder, relativePath, writeInFolder } from "../../../files/folder.ts";
import { saveFromFolder, stageFiles, stagingProperties } from "../../../files/staging.ts";
import type { Staged } from "../driver.ts";
import { sessionProperties } from "../properties.ts";

/** What every database that runs in the task's folder takes, beside its `url`. */
export const embeddedProperties = sessionProperties.extend({
  outputDbFile: z.boolean().default(false).describe("Keep the database as a file, whose address is `databaseUri`."),
  inputFiles: stagingProperties.inputFiles,
  outputFiles: z
    .array(z.string().min(1))
    .default([])
    .describe("Names of files to keep. `sql` sees the path of each as `outputFiles.name`."),
  fetchSize: ignored("rows are always read a few thousand at a time"),
  username: ignored("this database has no users"),
  password: ignored("this database has no users"),
});

export const embeddedOutputs = z.object({
  outputFiles: z.record(z.string(), z.string()).describe("From each name in `outputFiles` to the file's address."),
  databaseUri: z.string().optional().describe("With `outputDbFile`, the address of the database."),
});

export async function stageFolder(
  properties: z.output<typeof embeddedProperties>,
  abilities: Abilities,
): Promise<Staged> {
  const workingDir = await abilities.workingDir();
  const paths = new Map(properties.outputFiles.map((name) => [name, relativePath(workingDir, name)]));
  await stageFiles({ inputFiles: properties.inputFiles }, workingDir, abilities);
  for (const path of paths.values()) await makeInFolder(workingDir, dirname(path));
  const outputFiles = new Map([...paths].map(([name, path]) => [name, join(workingDir, path)]));
  return {
    variables: toDataMap({ workingDir, outputFiles }),
    async collect() {
      for (const [name, path] of paths) {
        if (await hasFileInFolder(workingDir, path)) continue;
        abilities.log("WARN", `The output file "${name}" is empty, because no statement wrote it.`);
        await writeInFolder(workingDir, path, "");
      }
      return { outputFiles: await saveFromFolder(paths, workingDir, abilities) };
    },
  };
}

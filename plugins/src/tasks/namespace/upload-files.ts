import { type Abilities, dataMap, defineTask, isFileUri, namespaceFilePath } from "@millrace/core";
import { namespaceName, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { listFolder, openInFolder } from "../../files/folder.ts";
import { fileUri } from "../storage/properties.ts";

const byPath = z.record(z.string(), fileUri);

const properties = z.strictObject({
  namespace: namespaceName.describe("The namespace to put the files in."),
  files: z
    .union([z.array(fileUri), byPath])
    .optional()
    .describe("Globs in the working directory, and addresses of files. A map is the old form of `filesMap`."),
  filesMap: byPath.optional().describe("By the path that it is to have, the address of each file."),
  destination: z.string().default("/").describe("The folder of the namespace that the paths start from."),
  conflict: z.enum(["OVERWRITE", "ERROR", "SKIP"]).default("OVERWRITE").describe("What to do where a file exists."),
});

export const namespaceUploadFiles = defineTask({
  type: "core.namespace.UploadFiles",
  summary: "Save files as namespace files.",
  properties,
  outputs: z.object({ files: dataMap.describe("The address of each new file, by its path with a leading slash.") }),
  examples: [
    {
      title: "Publish an upload",
      properties: { namespace: "{{ flow.namespace }}", filesMap: { "data/orders.csv": "{{ inputs.file }}" } },
    },
  ],

  async run(given, abilities) {
    const { namespace, conflict } = given;
    const sources = await sourcesOf(given, abilities);
    const there = conflict === "OVERWRITE" ? [] : await abilities.namespaceFiles.list(namespace);
    for (const { path } of there) {
      if (!sources.delete(path)) continue;
      if (conflict === "ERROR") throw new TaskFailure(`nothing was uploaded: ${namespace} already has "${path}"`);
      abilities.log("INFO", `"${path}" is already there, and is left as it is.`);
    }
    const files = new Map<string, string>();
    for (const [path, body] of sources) {
      files.set(`/${path}`, (await abilities.namespaceFiles.write(namespace, path, body)).uri);
    }
    return { files };
  },
});

/** All are found before any is written, so a wrong address changes nothing. */
async function sourcesOf(
  { files, filesMap, destination }: z.output<typeof properties>,
  abilities: Abilities,
): Promise<Map<string, AsyncIterable<Uint8Array>>> {
  if (!files && !filesMap) throw new TaskFailure('say what to upload, with "files" or "filesMap"');
  const [listed, mapped] = Array.isArray(files) ? [files, filesMap] : [[], { ...files, ...filesMap }];
  const sources = new Map<string, AsyncIterable<Uint8Array>>();
  const origins = new Map<string, string>();
  const add = (given: string, origin: string, { body }: { body: AsyncIterable<Uint8Array> }): void => {
    const path = namespaceFilePath(`${destination}/${given}`);
    const rival = origins.get(path) ?? origin;
    if (rival !== origin) {
      throw new TaskFailure(
        `nothing was uploaded: ${rival} and ${origin} would both be "${path}". Give each a path in "filesMap"`,
      );
    }
    origins.set(path, origin);
    sources.set(path, body);
  };

  const globs = listed.filter((text) => !isFileUri(text));
  if (globs.length > 0) {
    const root = await abilities.workingDir();
    for (const path of await listFolder(root, globs)) add(path, path, await openInFolder(root, path));
    if (sources.size === 0) abilities.log("WARN", `No file in the working directory matches ${globs.join(", ")}.`);
  }
  for (const uri of listed.filter(isFileUri)) {
    const file = await abilities.files.open(uri);
    add(file.name, uri, file);
  }
  for (const [path, uri] of Object.entries(mapped ?? {})) add(path, uri, await abilities.files.open(uri));
  return sources;
}

import { type Abilities, isFileUri, namespaceName, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { hasFileInFolder, listFolder, openInFolder, writeInFolder } from "./folder.ts";
import { namespaceMatcher } from "./globs.ts";

/** Starts the names of what Millrace itself keeps at the top of a task's folder. `outputFiles` never takes those. */
export const OWN_PREFIX = ".millrace-";

const globs = z
  .array(z.string().refine((glob) => !glob.startsWith("regex:"), "must be a glob, not a regular expression"))
  .default([]);

const namespaceFiles = z.strictObject({
  enabled: z.boolean().default(true).describe("False copies nothing."),
  include: globs.describe(
    "Only files that match one of these globs. One that starts with a name matches at any depth.",
  ),
  exclude: globs.describe("No file that matches one of these."),
  namespaces: z
    .array(namespaceName)
    .optional()
    .describe("By default the flow's own. Of two files with one path, the later namespace's is taken."),
  folderPerNamespace: z.boolean().default(false).describe("Put each namespace's files in a folder of its name."),
  ifExists: z
    .enum(["OVERWRITE", "FAIL", "WARN", "IGNORE"])
    .default("OVERWRITE")
    .describe("What to do if the folder already has the file. `WARN` and `IGNORE` keep the one that is there."),
});

/** The properties of every task that has files put in its folder, and taken from it. */
export const stagingProperties = {
  namespaceFiles: namespaceFiles.optional().describe("Namespace files to copy into the working directory."),
  inputFiles: z
    .record(z.string(), z.string())
    .default({})
    .describe("From a path in the working directory to its content, or to the address of a file."),
  outputFiles: globs.describe("Globs for the files to keep from the working directory."),
};

export type StagingProperties = z.output<z.ZodObject<typeof stagingProperties>>;

/** What `collectFiles` gives, for a task's `outputs`. */
export const outputFilesOutput = z
  .record(z.string(), z.string())
  .optional()
  .describe("From the path of each file that was kept to its address.");

type Staging = Pick<Abilities, "files" | "namespaceFiles" | "origin" | "log" | "signal">;

/** Copies the namespace files into the folder, and then writes the input files, which so take precedence. */
export async function stageFiles(
  properties: Partial<Pick<StagingProperties, "namespaceFiles" | "inputFiles">>,
  folder: string,
  abilities: Staging,
): Promise<void> {
  if (properties.namespaceFiles?.enabled) await stageNamespaceFiles(properties.namespaceFiles, folder, abilities);
  for (const [path, content] of Object.entries(properties.inputFiles ?? {})) {
    if (isFileUri(content.trimEnd())) await copyIntoFolder(content.trimEnd(), folder, path, abilities);
    else await writeInFolder(folder, path, content);
  }
}

export async function copyIntoFolder(
  uri: string,
  folder: string,
  path: string,
  { files, signal }: Pick<Abilities, "files" | "signal">,
): Promise<void> {
  await writeInFolder(folder, path, untilAborted((await files.open(uri)).body, signal));
}

async function stageNamespaceFiles(
  { include, exclude, namespaces, folderPerNamespace, ifExists }: z.output<typeof namespaceFiles>,
  folder: string,
  abilities: Staging,
): Promise<void> {
  const isIncluded = include.length > 0 ? await namespaceMatcher(include) : () => true;
  const isExcluded = await namespaceMatcher(exclude);
  const chosen = new Map<string, string>();
  for (const namespace of namespaces ?? [abilities.origin.namespace]) {
    for (const { path, uri } of await abilities.namespaceFiles.list(namespace)) {
      if (isIncluded(path) && !isExcluded(path)) chosen.set(folderPerNamespace ? `${namespace}/${path}` : path, uri);
    }
  }
  for (const [path, uri] of chosen) {
    const clashes = ifExists !== "OVERWRITE" && (await hasFileInFolder(folder, path));
    if (!clashes) await copyIntoFolder(uri, folder, path, abilities);
    else if (ifExists === "FAIL") throw new TaskFailure(`"${path}" is already in the working directory`);
    else if (ifExists === "WARN") abilities.log("WARN", `Kept the "${path}" that was in the working directory.`);
  }
}

type Collecting = Pick<Abilities, "files" | "signal" | "outputLimit">;

/** Stores the files that match the globs, and gives their addresses by path. */
export async function collectFiles(
  outputFiles: readonly string[],
  folder: string,
  abilities: Collecting,
): Promise<Record<string, string>> {
  const paths = (await listFolder(folder, outputFiles)).filter((path) => !path.startsWith(OWN_PREFIX));
  return saveFromFolder(new Map(paths.map((path) => [path, path])), folder, abilities);
}

/** Stores files of the folder, given as a map of name to path, and gives their addresses by name. */
export async function saveFromFolder(
  paths: ReadonlyMap<string, string>,
  folder: string,
  { files, signal, outputLimit }: Collecting,
): Promise<Record<string, string>> {
  const saved: [string, string][] = [];
  let bytes = 0;
  for (const [name, path] of paths) {
    const { uri } = await files.save(path, untilAborted((await openInFolder(folder, path)).body, signal));
    saved.push([name, uri]);
    bytes += name.length + uri.length;
    if (bytes > outputLimit.bytes) {
      throw new TaskFailure(
        `the addresses of ${paths.size} files are too many for a task's outputs: ${outputLimit.description}. Keep an archive of them`,
      );
    }
  }
  return Object.fromEntries(saved);
}

/** A large file must not keep a killed task copying. */
export async function* untilAborted(body: AsyncIterable<Uint8Array>, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  signal.throwIfAborted();
  for await (const chunk of body) {
    signal.throwIfAborted();
    yield chunk;
  }
}

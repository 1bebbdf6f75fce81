import { relative } from "node:path";
import type { Abilities } from "@millrace/core";
import { hasFileInFolder, listFolder, makeInFolder } from "../../files/folder.ts";
import { collectFiles, OWN_PREFIX, saveFromFolder } from "../../files/staging.ts";
import { type OwnFiles, ownPath } from "./own-files.ts";
import type { ScriptProperties } from "./properties.ts";
import type { Script } from "./script.ts";

const NAME = "output";

/** The folder whose files are all kept. Templates see it as `outputDir`. */
export function outputDirOf(workingDir: string): string {
  return ownPath(workingDir, NAME);
}

/** Makes the folder only if the task asks for it, or has its path somewhere. */
export async function makeOutputDir(
  { commands, source }: Script,
  { outputDirectory, beforeCommands, env, inputFiles }: ScriptProperties,
  own: OwnFiles,
): Promise<string | undefined> {
  const texts = [...beforeCommands, ...commands, source?.text, ...Object.values(env), ...Object.values(inputFiles)];
  if (!outputDirectory && !texts.some((text) => text?.includes(OWN_PREFIX + NAME))) return undefined;
  return makeInFolder(own.workingDir, own.path(NAME));
}

export interface Wanted {
  readonly outputFiles: readonly string[];
  readonly outputDir?: string;
  readonly results?: Script["results"];
}

/** Stores all that is to be kept of a script's folder. Undefined if nothing was asked for. */
export async function keepFiles(
  { outputFiles, outputDir, results }: Wanted,
  workingDir: string,
  abilities: Abilities,
): Promise<Record<string, string> | undefined> {
  if (outputFiles.length === 0 && outputDir === undefined && !results) return undefined;
  const paths = new Map<string, string>();
  for (const [name, path] of Object.entries(results ?? {})) {
    if (await hasFileInFolder(workingDir, path)) paths.set(name, path);
  }
  // It is listed from the top, because the script may have put a symlink in its place.
  for (const path of outputDir === undefined ? [] : await listFolder(workingDir, [`${OWN_PREFIX}${NAME}/**`])) {
    paths.set(relative(OWN_PREFIX + NAME, path), path);
  }
  return {
    ...(await saveFromFolder(paths, workingDir, abilities)),
    ...(await collectFiles(outputFiles, workingDir, abilities)),
  };
}

import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import type { NamespaceFile } from "../format.ts";
import { passwordsIn } from "../passwords.ts";

export interface Handler {
  /** Among the namespace files. */
  readonly file: string;
  readonly include: string;
  /** None if it was not found. */
  readonly files: readonly NamespaceFile[];
  readonly dependencies?: readonly string[];
  /** What the report must say of it. */
  readonly notes: readonly string[];
}

const PLACES = ["", "functions", "tasks"];

/** Looks beside the workflow for a folder of this name with a main.py, as SWEEP packs a function, or for one file. */
export async function findHandler(name: string, beside: string): Promise<Handler> {
  const single = { file: `${name}.py`, include: `/${name}.py`, notes: [] };
  for (const place of PLACES) {
    const folder = join(beside, place, name);
    if (await isFile(join(folder, "main.py"))) {
      const files = (await filesIn(folder)).map((path) => ({ path: `${name}/${path}`, from: join(folder, path) }));
      const { dependencies, options } = await requirementsIn(folder);
      const notes = options.map((option) => `${option} in ${name}/requirements.txt is left out of dependencies`);
      if (passwordsIn((await textIn(folder, "environment.json")) ?? "").length > 0)
        notes.push(`${name}/environment.json seems to hold a password. Move it to a secret, in the task's env`);
      return { file: `${name}/main.py`, include: `/${name}/**`, files, dependencies, notes };
    }
    if (await isFile(`${folder}.py`)) return { ...single, files: [{ path: single.file, from: `${folder}.py` }] };
  }
  return { ...single, files: [] };
}

function isFile(path: string): Promise<boolean> {
  return stat(path).then(
    (found) => found.isFile(),
    () => false,
  );
}

async function filesIn(folder: string): Promise<string[]> {
  const paths: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    if (name.startsWith(".") || name === "__pycache__") continue;
    if (entry.isDirectory()) paths.push(...(await filesIn(join(folder, name))).map((path) => `${name}/${path}`));
    else if (await isFile(join(folder, name))) paths.push(name);
  }
  return paths.sort();
}

async function textIn(folder: string, name: string): Promise<string | undefined> {
  const path = join(folder, name);
  return (await isFile(path)) ? readFile(path, "utf8") : undefined;
}

/** Of pip's options only the names are given, since an index's address may hold a password. */
async function requirementsIn(folder: string): Promise<{ dependencies?: string[]; options: string[] }> {
  const text = await textIn(folder, "requirements.txt");
  if (text === undefined) return { options: [] };
  const lines = text
    .replace(/\\\r?\n/g, " ")
    .split("\n")
    .map((line) => line.replace(/(^|\s)#.*/s, "").trim());
  return {
    dependencies: lines.map((line) => line.replace(/(^|\s+)-.*/s, "")).filter((line) => line !== ""),
    options: [...new Set(lines.flatMap((line) => line.match(/(?<=^|\s)(?:--[a-z-]+|-[a-z])/g) ?? []))],
  };
}

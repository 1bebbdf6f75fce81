import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { filesIn } from "../../folder-files.ts";
import type { NamespaceFile } from "../format.ts";
import { passwordsIn } from "../passwords.ts";
import { readRequirements } from "../requirements.ts";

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
      const files = (await sourcesIn(folder)).map((path) => ({ path: `${name}/${path}`, from: join(folder, path) }));
      const listed = join(folder, "requirements.txt");
      const { packages: dependencies, options = [] } = (await isFile(listed)) ? await readRequirements(listed) : {};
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

async function textIn(folder: string, name: string): Promise<string | undefined> {
  const path = join(folder, name);
  return (await isFile(path)) ? readFile(path, "utf8") : undefined;
}

/** A hidden file, such as .env, is likely to hold secrets. */
async function sourcesIn(folder: string): Promise<string[]> {
  return (await filesIn(folder)).filter((path) => !/(^|\/)(\.|__pycache__\/)/.test(path));
}

import { readFile, stat } from "node:fs/promises";
import { basename, dirname, join, posix, relative, resolve, sep } from "node:path";
import { ignoreRules } from "@millrace/plugins/deployments";
import { filesIn } from "../../folder-files.ts";
import type { Finding, ImportOptions } from "../format.ts";
import { readLines, readRequirements } from "../requirements.ts";

const IGNORE_FILE = ".airflowignore";
const REQUIREMENTS = "requirements.txt";
const ZIP = /\.zip$/i;

export interface DagFolder {
  readonly root: string;
  /** Those that may make a DAG. */
  readonly dagFiles: readonly string[];
  /** All that tasks may read or import. For a single DAG file there is no such list. */
  readonly files?: readonly string[];
  /** From a requirements.txt in the folder, less Airflow itself. */
  readonly requirements: readonly string[];
  readonly findings: readonly Finding[];
}

export async function readDagFolder(path: string, options: Partial<ImportOptions> = {}): Promise<DagFolder> {
  if (!(await stat(path)).isDirectory())
    return {
      root: resolve(dirname(path)),
      dagFiles: /\.py$/i.test(path) ? [basename(path)] : [],
      requirements: [],
      findings: [],
    };
  const root = resolve(path);
  const all = await filesIn(root);
  const environments = all.filter((file) => posix.basename(file) === "pyvenv.cfg").map((file) => posix.dirname(file));
  const others = [...environments, ...(options.out ? [relative(root, options.out).replaceAll(sep, "/")] : [])];
  const own = all.filter(
    (file) => !/(^|\/)__pycache__\//.test(file) && !others.some((one) => file.startsWith(`${one}/`)),
  );
  const rules = own.filter((file) => posix.basename(file) === IGNORE_FILE);
  const ignorers = await Promise.all(rules.map((file) => readIgnorer(root, file, options.airflowVersion)));
  // A hidden file, such as .env, is likely to hold secrets.
  const files = own.filter((file) => !posix.basename(file).startsWith("."));
  const [dagFiles, findings]: [string[], Finding[]] = [[], []];
  for (const file of files.filter((one) => /\.(py|zip)$/i.test(one))) {
    const at = { file, line: 1 };
    if (!(await mayMakeDag(join(root, file)))) continue;
    if (ignorers.some((ignores) => ignores(file)))
      findings.push({ severity: "NOTE", ...at, message: `it is not loaded, as ${IGNORE_FILE} says` });
    else if (ZIP.test(file))
      findings.push({
        severity: "UNCONVERTED",
        ...at,
        message: "a zip file is not looked into. Unpack it if it holds DAGs",
      });
    else dagFiles.push(file);
  }
  const wanted = files.includes(REQUIREMENTS) ? await readRequirements(join(root, REQUIREMENTS)) : undefined;
  const requirements = wanted?.packages.filter((line) => !/^apache[-_]airflow/i.test(line)) ?? [];
  for (const option of dagFiles.length > 0 ? (wanted?.options ?? []) : [])
    findings.push({ severity: "NOTE", file: REQUIREMENTS, line: 1, message: `${option} is left out of dependencies` });
  return { root, dagFiles, files, requirements, findings };
}

/** Airflow's own test. Without the zero bytes, a file in UTF-16 is loaded, and is then reported. */
async function mayMakeDag(path: string): Promise<boolean> {
  // One that can't be read is reported when it is loaded.
  const text = (await readFile(path, "latin1").catch(() => undefined))?.replaceAll("\0", "");
  if (text === undefined) return true;
  return ZIP.test(path) ? text.includes(".py") : /airflow/i.test(text) && /dag|asset/i.test(text);
}

/** Its lines are globs since Airflow 3, and regular expressions before. If the version is not known, either counts. */
async function readIgnorer(root: string, file: string, version?: number): Promise<(path: string) => boolean> {
  const lines = await readLines(join(root, file));
  const prefix = file.slice(0, -IGNORE_FILE.length);
  const globs = await ignoreRules(version === undefined || version === 3 ? lines.join("\n") : "");
  const patterns = version === 3 ? [] : lines.flatMap(asPattern);
  return (path) => {
    const inside = path.slice(prefix.length);
    return path.startsWith(prefix) && (globs(inside) || patterns.some((pattern) => pattern.test(inside)));
  };
}

function asPattern(line: string): RegExp[] {
  try {
    return [new RegExp(line)];
  } catch {
    return [];
  }
}

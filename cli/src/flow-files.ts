import { readdir, readFile, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import {
  type Catalog,
  type CompiledFlow,
  compileFlow,
  decodeText,
  describeLimit,
  EncodingError,
  type Flow,
  FOR_EACH_ITEM,
  formatAddress,
  type Limits,
} from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { reasonOf } from "./failure.ts";
import { isLeftOut } from "./folder-files.ts";

const CALLING_TYPES = ["core.flow.Subflow", FOR_EACH_ITEM.whole, "core.flow.Template"];
const CALLING_FUNCTION = /\bsubflow\s*\(/;

export interface FlowFile extends CompiledFlow {
  readonly source: string;
}

/** The YAML files at any depth of a folder, hidden folders and node_modules aside. Any other path is given back. */
export async function findFlowFiles(path: string): Promise<string[]> {
  const entries = await readdir(path, { withFileTypes: true }).catch(() => undefined);
  if (!entries) return [path];
  const found: string[] = [];
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name))) {
    if (isLeftOut(entry.name)) continue;
    if (entry.isDirectory()) found.push(...(await findFlowFiles(join(path, entry.name))));
    else if (/\.ya?ml$/i.test(entry.name)) found.push(join(path, entry.name));
  }
  return found;
}

/** A file that can't be read comes back as an invalid flow, with the reason. */
export async function readFlowFile(
  path: string,
  limits: Limits,
  catalog: Catalog = createCatalog(),
): Promise<FlowFile> {
  const refuse = (message: string): FlowFile => ({ source: "", diagnostics: [{ severity: "ERROR", message }] });
  let source: string;
  try {
    // UTF-16 takes up to twice the room that the limit counts.
    const isHuge = (await stat(path)).size > 2 * limits.flowSourceBytes + 2;
    if (isHuge) return refuse(`the source is too large: ${describeLimit(limits, "flowSourceBytes")}`);
    source = decodeText(await readFile(path));
  } catch (error) {
    return refuse(error instanceof EncodingError ? error.message : `can't be read: ${reasonOf(error)}`);
  }
  return { source, ...compileFlow(source, catalog, limits) };
}

export function callsOthers({ flow, source }: { flow: Flow; source: string }): boolean {
  const hasCallingTask = [...flow.tasks.values()].some(({ definition }) => CALLING_TYPES.includes(definition.type));
  return hasCallingTask || CALLING_FUNCTION.test(source);
}

/** The valid flows and templates in a file's folder and below it, if its flow calls on any. */
export async function findNeighbours(
  file: string,
  { flow, source }: { flow: Flow; source: string },
  limits: Limits,
  catalog: Catalog,
): Promise<{ flow: Flow; source: string }[]> {
  if (!callsOthers({ flow, source })) return [];
  const files = await Promise.all(
    (await findFlowFiles(dirname(file))).map((path) => readFlowFile(path, limits, catalog)),
  );
  return files.flatMap((one) =>
    one.flow && formatAddress(one.flow) !== formatAddress(flow) ? [{ flow: one.flow, source: one.source }] : [],
  );
}

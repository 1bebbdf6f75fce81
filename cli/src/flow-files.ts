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
  isTestSuiteSource,
  type Limits,
} from "@millrace/core";
import { reasonOf } from "./failure.ts";
import { isLeftOut } from "./folder-files.ts";

const CALLING_TYPES = ["core.flow.Subflow", FOR_EACH_ITEM.whole, "core.flow.Template"];
const CALLING_FUNCTION = /\bsubflow\s*\(/;

export interface FlowFile extends CompiledFlow {
  readonly source: string;
  /** Then it has no `flow`, and its diagnostic says only that. */
  readonly isSuite?: boolean;
}

/** One whose `testCases` is misspelt must be reported, and not passed over as some other YAML. */
export function isMeantAsSuite(source: string, limits: Limits): boolean {
  return /^flowId\s*:/m.test(source) || (source.includes("testCases") && isTestSuiteSource(source, limits));
}

/** The YAML files at any depth of a folder, but for hidden folders, node_modules and _files. Any other path is given back. */
export async function findFlowFiles(path: string): Promise<string[]> {
  const entries = await readdir(path, { withFileTypes: true }).catch(() => undefined);
  if (!entries) return [path];
  const found: string[] = [];
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name))) {
    if (isLeftOut(entry.name) || entry.name === "_files") continue;
    if (entry.isDirectory()) found.push(...(await findFlowFiles(join(path, entry.name))));
    else if (/\.ya?ml$/i.test(entry.name)) found.push(join(path, entry.name));
  }
  return found;
}

/** A file that can't be read comes back as an invalid flow, with the reason. */
export async function readFlowFile(path: string, limits: Limits, catalog: Catalog): Promise<FlowFile> {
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
  if (isMeantAsSuite(source, limits))
    return { ...refuse("this is a test suite, and not a flow. Run it with millrace test"), source, isSuite: true };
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

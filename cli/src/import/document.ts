import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { decodeText, EncodingError, type Limits, loadYaml } from "@millrace/core";
import type { Finding, Place, Where } from "./format.ts";
import { Untranslatable } from "./python/syntax/tree.ts";

export type Node = NonNullable<ReturnType<typeof loadYaml>["root"]>;
export type ScalarNode = Node & { readonly kind: "scalar" };

export interface SourceDocument {
  /** Absent if there are findings. */
  readonly root?: Node;
  readonly findings: readonly Finding[];
  readonly placeOf: (node: Pick<Node, "span">) => Place;
}

/** Text made from a file, with the file's line for each of its own. */
export interface Respelled {
  readonly text: string;
  readonly lines?: readonly number[];
}

/** Ends the reading of a file. */
export class Unreadable extends Untranslatable {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** Enough of a file's text, in any encoding, to tell its format, so that one that can't be parsed is told why. */
export async function roughText(path: string): Promise<string> {
  if (!(await stat(path)).isFile()) return "";
  return (await readFile(path, "latin1")).replace(/\r/g, "\n").replace(/[^\t\n -~]/g, "");
}

/** Whether YAML has this key at the top, or JSON has it anywhere. */
export function hasKey(text: string, key: string): boolean {
  const isJson = /^\s*(?:---\s*)?\{\s*"/.test(text);
  return new RegExp(isJson ? `"${key}"\\s*:` : `^["']?${key}["']? *:`, "m").test(text);
}

/** Reads YAML or JSON, whatever its line endings, and remembers where each value is. */
export async function readDocument(
  path: string,
  limits: Limits,
  respell = (text: string): Respelled => ({ text }),
): Promise<SourceDocument> {
  const file = basename(path);
  let read: Respelled = { text: "" };
  const placeOf = ({ span }: Pick<Node, "span">): Place => {
    const line = read.text.slice(0, span[0]).split("\n").length;
    return { file, line: read.lines?.[line - 1] ?? line };
  };
  try {
    read = respell(decodeText(await readFile(path)).replace(/\r\n?/g, "\n"));
  } catch (error) {
    if (!(error instanceof EncodingError || error instanceof Untranslatable)) throw error;
    const line = error instanceof Unreadable ? error.line : 1;
    return { placeOf, findings: [{ severity: "UNCONVERTED", file, line, message: error.message }] };
  }
  const { root, problems } = loadYaml(read.text, limits);
  const findings = problems
    .filter(({ severity }) => severity === "ERROR")
    .map((problem): Finding => ({ severity: "UNCONVERTED", ...placeOf(problem), message: problem.message }));
  return root && findings.length === 0 ? { root, placeOf, findings } : { placeOf, findings };
}

export function childOf(node: Node | undefined, step: PropertyKey): Node | undefined {
  if (!node || node.kind === "scalar") return undefined;
  const child = node.kind === "list" ? node.items[Number(step)] : node.entries.get(String(step))?.node;
  return child?.kind === "scalar" && child.value === null ? undefined : child;
}

/** The key or the item that a path leads to, or else the nearest one above it. */
export function nearest(node: Node, [step, ...rest]: Where, own: Pick<Node, "span"> = node): Pick<Node, "span"> {
  if (step === undefined || node.kind === "scalar") return own;
  if (node.kind === "list") {
    const item = node.items[Number(step)];
    return item ? nearest(item, rest) : own;
  }
  const entry = node.entries.get(String(step));
  return entry ? nearest(entry.node, rest, { span: entry.keySpan }) : own;
}

/** The way to what stands at this offset. */
export function pathAt(node: Node, offset: number): Where {
  if (node.kind === "scalar") return [];
  const children =
    node.kind === "list"
      ? node.items.map((item, step) => ({ step, item, start: item.span[0] }))
      : [...node.entries].map(([step, { node: item, keySpan }]) => ({ step, item, start: keySpan[0] }));
  const found = children.findLast(({ start }) => start <= offset);
  return found ? [found.step, ...pathAt(found.item, offset)] : [];
}

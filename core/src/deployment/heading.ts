import { positionsIn } from "../flow/diagnostic.ts";
import { DEFAULT_LIMITS } from "../limits.ts";
import { loadYaml, normalizeYaml } from "../yaml/load.ts";
import { spanAt, textAt, type YamlNode } from "../yaml/tree.ts";

/** What a source says of itself, whether or not it is valid. */
export interface Heading {
  readonly namespace?: string;
  readonly id?: string;
  readonly isTestSuite: boolean;
  /** That of its id, for problems that concern all of it. */
  readonly place: { readonly line: number; readonly column: number };
}

/** The operator may have raised the limit on a source's size, and compiling is what enforces it. */
function rootOf(source: string): YamlNode | undefined {
  return loadYaml(source, { ...DEFAULT_LIMITS, flowSourceBytes: Infinity }).root;
}

export function readHeading(written: string): Heading {
  const source = normalizeYaml(written);
  const root = rootOf(source);
  const [line, column] = positionsIn(source)(root ? spanAt(root, ["id"])[0] : 0);
  return {
    namespace: root && textAt(root, "namespace"),
    id: root && textAt(root, "id"),
    isTestSuite: root?.kind === "map" && root.entries.has("testCases"),
    place: { line, column },
  };
}

/** Edits the text, so that comments and layout stay. A source that gives no namespace is left as it is. */
export function withNamespace(written: string, namespace: string): string {
  const source = normalizeYaml(written);
  const root = rootOf(source);
  const node = root?.kind === "map" ? root.entries.get("namespace")?.node : undefined;
  if (node?.kind !== "scalar" || node.text === "" || node.text === namespace) return written;
  return source.slice(0, node.span[0]) + namespace + source.slice(node.span[1]);
}

/** A byte-order mark and the kind of line end are no difference. */
export function isSameSource(one: string, other: string): boolean {
  return normalizeYaml(one) === normalizeYaml(other);
}

/** Where a source first gives this id to a key, such as `flowId`. */
export function placeOfId(written: string, key: string, id: string): Heading["place"] | undefined {
  const source = normalizeYaml(written);
  const found = [...source.matchAll(/\b(\w+): *["']?([\w.-]+)/g)].find((one) => one[1] === key && one[2] === id);
  if (!found) return undefined;
  const [line, column] = positionsIn(source)(found.index + found[0].length - id.length);
  return { line, column };
}

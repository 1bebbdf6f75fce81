import { type Limits, loadYaml } from "@millrace/core";
import { pathAt } from "./document.ts";
import type { Where } from "./format.ts";

/** For a flow that an importer wrote: the way to the value on a line, from which its place in the source is found. */
export function whereAt(yaml: string, limits: Limits): (line: number) => Where {
  const { root } = loadYaml(yaml, limits);
  const ends = Array.from(yaml.matchAll(/$/gm), ({ index }) => index);
  return (line) => (root ? pathAt(root, ends[line - 1] ?? 0) : []);
}

import { type Limits, loadYaml } from "@millrace/core";
import { childOf, type Node, type Respelled, Unreadable } from "../document.ts";
import { type Code, type Masking, namesIn } from "./masking.ts";
import { Params } from "./params.ts";

// Tags that add or drop lines of YAML can't wait for an execution, so they are run now, with the default params.

const LINE_MARK = /\uFDD2(\d+)\uFDD3/g;
const METADATA = /^metadata *:.*(?:\n(?:[ \t#].*)?)*/m;

/** The first tag that is not one of a set that begins and ends within one value. */
export function shapingTag({ text }: Respelled, masking: Masking, limits: Limits): Code | undefined {
  const tags = masking.codes.filter(({ tag }) => tag !== undefined);
  if (tags.length === 0) return undefined;
  const { root } = loadYaml(text, limits);
  const inValues = (root ? textsIn(root) : []).map((value) => masking.codesIn(value));
  const contained = new Set(inValues.filter(isClosed).flat());
  // A variable that one value sets may be read by the next.
  return tags.find((code) => !contained.has(code) || code.tag === "set");
}

/** Runs the tags. What prints only params stays a mark, and so still follows the inputs. */
export function unroll(masked: Required<Respelled>, masking: Masking, source: string, limits: Limits): Respelled {
  const metadata = loadYaml(METADATA.exec(masked.text)?.[0] ?? "", limits).root;
  const params = new Params(childOf(childOf(metadata, "metadata"), "params"), masking, source, limits);
  const bound = masking.codes.flatMap(
    ({ written }) => /^\{%[-+]?\s*(?:for|set)\s(.*?)(?:\sin\s|=)/s.exec(written)?.[1] ?? [],
  );
  const locals = new Set(["loop", ...(bound.join().match(/\w+/g) ?? [])]);
  const isRun = (code: Code): boolean => code.tag !== undefined || namesIn(code).some((name) => locals.has(name));

  // A line's number goes after its indentation, where it does not keep a tag from trimming spaces.
  const numbered = masked.text
    .split("\n")
    .map((line, index) => line.replace(/^\s*(?=[^\s\uFDD0])/, `$&\uFDD2${masked.lines[index]}\uFDD3`));
  const { text, problems } = params.render(masking.jinjaOf(numbered.join("\n"), isRun));
  const [problem] = problems;
  if (problem !== undefined) {
    const code = masking.codes.find(({ written }) => problem.startsWith(written));
    throw new Unreadable(problem, code?.line ?? 1);
  }
  let last = 1;
  const lines = text.split("\n").map((line) => (last = Number([...line.matchAll(LINE_MARK)][0]?.[1] ?? last)));
  return { text: text.replace(LINE_MARK, ""), lines };
}

function textsIn(node: Node): string[] {
  if (node.kind === "scalar") return [node.text];
  return (node.kind === "list" ? node.items : [...node.entries.values()].map((entry) => entry.node)).flatMap(textsIn);
}

function isClosed(codes: readonly Code[]): boolean {
  let depth = 0;
  for (const { tag } of codes) {
    if (tag === "if" || tag === "for") depth++;
    else if (tag !== undefined && depth === 0) return false;
    else if (tag?.startsWith("end")) depth--;
  }
  return depth === 0;
}

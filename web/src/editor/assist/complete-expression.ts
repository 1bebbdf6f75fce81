import type { ExpressionWordKind } from "@/generated/graphql";
import {
  type Completion,
  type Language,
  lineAround,
  literally,
  type LookUp,
  type Suggestion,
  wordAround,
} from "./language";
import { at, PROBE, readOutline, textOf } from "./outline";
import { type Variable, variablesOf } from "./variables";

/** An opening that was never closed counts only this far back. */
const LONGEST_EXPRESSION = 500;
const NAME = /^[A-Za-z_]\w*$/;
const STEP = /\w+(?=\.|\[|$)|(?<=\[\\?['"])[^'"\\]*/g;
const CHAIN = /(?<![\w.\])])[A-Za-z_]\w*(?:\.\w+|\[\\?['"][^'"]*['"]\])*(?=\.$|\[\\?['"]$)/;

/** The offset of the `{{` or `{%` that the cursor is inside. */
export function expressionStart(source: string, offset: number): number | undefined {
  const from = Math.max(0, offset - LONGEST_EXPRESSION);
  const open = /\{[{%](?:(?!\}\}|%\}|\{[{%]|\n *(?:- +)?[\w-]+:\s)[^])*$/.exec(source.slice(from, offset));
  return open ? from + open.index : undefined;
}

/** Which sort of name belongs after this much of an expression. */
export function wordKindAfter(typed: string): ExpressionWordKind {
  if (/^\{%-?\s*$/.test(typed)) return "TAG";
  if (/(?:(?<!\|)\||^\{%-?\s*filter)\s*$/.test(typed)) return "FILTER";
  return /\bis(?:\s+not)?\s+$/.test(typed) ? "TEST" : "FUNCTION";
}

export async function completeExpression(
  language: Language,
  source: string,
  start: number,
  offset: number,
  lookUp: LookUp,
): Promise<Completion> {
  // Unquoted, a half-typed expression would be read as a map that swallows the lines after it.
  const closing = /^.*?(?:\}\}|%\})/.exec(lineAround(source, offset)[1])?.[0] ?? "";
  const flow =
    language.testedFlow ?? readOutline(source.slice(0, start) + PROBE + source.slice(offset + closing.length));
  const named = (what: Parameters<LookUp>[0]): ReturnType<LookUp> => lookUp(what, textOf(at(flow, "namespace")) ?? "");

  const quoted = /(?:\(|\[|=\s*)\\?['"]([\w./-]*)$/.exec(source.slice(start, offset));
  const [from, to] = wordAround(source, offset, quoted ? /[\w./-]/ : /\w/);
  const typed = source.slice(start, from);
  const completion = (suggestions: Suggestion[]): Completion => ({ from, to, suggestions });

  const store = /\b(secret|kv)\(\s*(?:key\s*=\s*)?\\?['"]{1,2}$/.exec(typed)?.[1];
  if (store) return completion((await named(store === "kv" ? "keys" : "secrets")).map(asText));

  const above = CHAIN.exec(typed)?.[0].match(STEP);
  const quote = /: +'|- +'/.test(lineAround(source, start)[0]) ? '"' : "'";
  if (above) {
    const inherited = above[0] === "namespace" ? await named("variables") : [];
    const all = [
      ...variablesOf(language, flow),
      ...inherited.map((name) => ({ path: ["namespace", ...name.split(".")] })),
    ];
    const fields = fieldsOf(all, above, quote);
    return completion(quoted ? fields.map(({ label }) => asText(label)) : fields);
  }
  const isInText = /['"]/.test(typed.replace(/'[^']*'|"[^"]*"/g, ""));
  if (isInText || typed.endsWith(".")) return completion([]);
  const kind = wordKindAfter(typed);
  const roots = kind === "FUNCTION" ? fieldsOf(variablesOf(language, flow), [], quote) : [];
  return completion([...roots, ...wordsOf(language, kind, source.charAt(to) === "(", quote)]);
}

function asText(name: string): Suggestion {
  return { label: name, kind: "value", snippet: literally(name) };
}

function fieldsOf(all: readonly Variable[], above: readonly string[], quote: string): Suggestion[] {
  const fields = new Map<string, Suggestion>();
  for (const { path, ...notes } of all) {
    const label = path[above.length];
    if (label === undefined || fields.has(label) || above.some((step, index) => step !== path[index])) continue;
    // After a dot, `my-task` would be a subtraction.
    const replacesDot = !NAME.test(label);
    const snippet = literally(replacesDot ? `[${quote}${label}${quote}]` : label);
    const own = path.length === above.length + 1 ? notes : {};
    fields.set(label, { label, kind: "variable", snippet, replacesDot, preferred: true, ...own });
  }
  return [...fields.values()];
}

function wordsOf({ words }: Language, wanted: ExpressionWordKind, hasArguments: boolean, quote: string): Suggestion[] {
  return words
    .filter(({ kind }) => kind === wanted)
    .map(({ kind, name, signature }) => {
      const looksUp = kind === "FUNCTION" && (name === "secret" || name === "kv");
      const isCall = !hasArguments && (kind === "FUNCTION" || /\(\w+[,)]/.test(signature ?? ""));
      const inside = looksUp ? `${quote}$1${quote}` : signature?.endsWith("()") ? "" : "$1";
      const snippet = isCall ? `${name}(${inside})` : name;
      return { label: name, kind: "function", detail: signature ?? undefined, snippet, continues: looksUp };
    });
}

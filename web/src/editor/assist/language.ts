import type { JsonSchema } from "@millrace/core";
import type { CatalogueEntryFragment, ExpressionWord } from "@/generated/graphql";
import type { Outline } from "./outline";

/** What the server says can be written. */
export interface Language {
  readonly schema: JsonSchema;
  readonly entries: readonly CatalogueEntryFragment[];
  readonly words: readonly ExpressionWord[];
  /** For a test suite, whose fixtures and templates name the parts of this flow. */
  readonly testedFlow?: Outline;
}

export interface Suggestion {
  readonly label: string;
  readonly kind: "property" | "type" | "value" | "variable" | "function";
  /** Plain text. Whatever a user wrote goes here, and never in `documentation`. */
  readonly detail?: string;
  /** The server's Markdown. */
  readonly documentation?: string;
  /** In the editor's snippet syntax. */
  readonly snippet: string;
  /** There is more to choose straight after it. */
  readonly continues?: boolean;
  /** It is listed before the others. */
  readonly preferred?: boolean;
  /** It takes the place of the dot before the word too. */
  readonly replacesDot?: boolean;
}

export interface Completion {
  /** Where the text that a suggestion replaces starts and ends. */
  readonly from: number;
  readonly to: number;
  readonly suggestions: readonly Suggestion[];
}

/** The names in a namespace that the viewer may list. */
export type LookUp = (what: "secrets" | "keys" | "variables", namespace: string) => Promise<readonly string[]>;

export function entryOf({ entries }: Language, type: unknown): CatalogueEntryFragment | undefined {
  if (typeof type !== "string") return undefined;
  return entries.find((entry) => entry.type === type || entry.aliases.includes(type));
}

/** A snippet that inserts just this text. */
export function literally(text: string): string {
  return text.replace(/[$\\}]/g, "\\$&");
}

/** The bounds of the run of these characters around an offset. */
export function wordAround(source: string, offset: number, character: RegExp): [from: number, to: number] {
  let [from, to] = [offset, offset];
  while (character.test(source.charAt(from - 1))) from--;
  while (character.test(source.charAt(to))) to++;
  return [from, to];
}

export function lineAround(source: string, offset: number): [before: string, after: string] {
  const [from, to] = wordAround(source, offset, /[^\r\n]/);
  return [source.slice(from, offset), source.slice(offset, to)];
}

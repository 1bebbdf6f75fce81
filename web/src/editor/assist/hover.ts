import type { CatalogueEntryFragment, CataloguePropertyFragment } from "@/generated/graphql";
import { expressionStart, wordKindAfter } from "./complete-expression";
import { spotAt } from "./complete-yaml";
import { graphNodeAt, isReplicated } from "./graph-nodes";
import { entryOf, type Language, wordAround } from "./language";
import { at } from "./outline";
import { choicesIn, propertiesOf, schemasAt } from "./schema-walk";

export interface Hover {
  readonly from: number;
  readonly to: number;
  /** Made only of what the server said. The user's text picks it, and is never part of it. */
  readonly markdown: string;
}

/** The properties of a Graph's node that name other nodes. */
const NAMING: readonly unknown[] = ["dependsOn", "follow", "branch"];

export function hoverAt(language: Language, source: string, offset: number): Hover | undefined {
  const start = expressionStart(source, offset);
  if (start !== undefined) return expressionHover(language, source, start, offset);
  const spot = spotAt(source, offset);
  if (!spot || spot.from === spot.to) return undefined;
  const { from, to } = spot;
  const word = source.slice(from, to);
  if (!spot.isKey) {
    const place = graphNodeAt(language, spot.root, spot.path);
    const named = NAMING.includes(place?.rest[0]) ? place?.all.get(word) : undefined;
    const entry = entryOf(language, spot.path.at(-1) === "type" ? word : at(named, "task", "type"));
    const note = isReplicated(named) ? "This node runs as replicas." : undefined;
    if (entry) return { from, to, markdown: paragraphs(describeEntry(entry), note) };
    // The types of a pipeline's stages are known only to the schema.
    const summary = spot.path.at(-1) === "type" && choicesIn(schemasAt(language, spot.root, spot.path)).get(word);
    return summary ? { from, to, markdown: paragraphs(`**${word}**`, summary) } : undefined;
  }
  const property = propertiesOf(schemasAt(language, spot.root, spot.path)).get(word);
  if (!property) return undefined;
  const { title, isRequired, description } = property;
  const facts = [
    `\`${word}\``,
    title,
    isRequired && "required",
    property.default !== undefined && `default \`${property.default}\``,
  ];
  return { from, to, markdown: paragraphs(facts.filter(Boolean).join(" · "), description) };
}

function expressionHover({ words }: Language, source: string, start: number, offset: number): Hover | undefined {
  const [from, to] = wordAround(source, offset, /\w/);
  if (source.charAt(from - 1) === ".") return undefined;
  const expected = wordKindAfter(source.slice(start, from));
  const wanted = expected === "FUNCTION" && source.charAt(to) !== "(" ? "VARIABLE" : expected;
  const word = words.find(({ kind, name }) => kind === wanted && name === source.slice(from, to));
  return word && { from, to, markdown: paragraphs(`\`${word.signature ?? word.name}\``, word.description) };
}

function describeEntry({ type, summary, properties, outputs }: CatalogueEntryFragment): string {
  const listed = (heading: string, list: readonly CataloguePropertyFragment[]): string | undefined => {
    const names = list.filter(({ name }) => !name.includes(".")).map(({ name }) => `\`${name}\``);
    return names.length > 0 ? `${heading}: ${names.join(", ")}` : undefined;
  };
  const required = properties.filter(({ required }) => required);
  return paragraphs(`**${type}**`, summary, listed("Required", required), listed("Outputs", outputs));
}

function paragraphs(...parts: (string | null | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

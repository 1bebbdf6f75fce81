import type { JsonSchema } from "@millrace/core";
import { dependentsOf, followable, graphNodeAt } from "./graph-nodes";
import {
  type Completion,
  entryOf,
  type Language,
  lineAround,
  literally,
  type Suggestion,
  wordAround,
} from "./language";
import { at, findProbe, itemsOf, keysOf, type Outline, type Path, PROBE, readOutline, textOf } from "./outline";
import { choicesIn, expand, formOf, propertiesOf, schemasAt } from "./schema-walk";
import { testedIds, testedInputs } from "./tested-names";

export interface Spot {
  readonly root: Outline;
  /** Of the value, or of the map that the key is in. */
  readonly path: Path;
  readonly isKey: boolean;
  readonly from: number;
  readonly to: number;
  /** The rest of the line on either side of the word. */
  readonly before: string;
  readonly after: string;
}

/** Where in the flow the word at this offset is. Undefined in a comment, or in the middle of a text. */
export function spotAt(source: string, offset: number): Spot | undefined {
  const [from, to] = wordAround(source, offset, /[\w.-]/);
  if (source.charAt(from) === "-" && from < to) return undefined;
  const [[before], [, after]] = [lineAround(source, from), lineAround(source, to)];
  const needsColon = /^ *(?:- +)*$/.test(before) && !after.startsWith(":");
  const root = readOutline(source.slice(0, from) + PROBE + (needsColon ? ": " : "") + source.slice(to));
  const found = findProbe(root);
  return found && { ...found, root, from, to, before, after };
}

export function completeYaml(language: Language, source: string, offset: number): Completion | undefined {
  const spot = spotAt(source, offset);
  if (!spot) return undefined;
  const { root, path, isKey, from, to, before } = spot;
  const schemas = schemasAt(language, root, path);
  if (!isKey) return { from, to, suggestions: values(language, spot, schemas) };
  // What follows a dash may as well be a value. Under a list with no item yet, the dash is still to be written.
  const isAlone = keysOf(at(root, ...path)).length === 1;
  const lacksDash = isAlone && formOf(schemas) === "list" && before.trim() === "";
  const suggestions = lacksDash
    ? keys(language, { ...spot, before: `${before}- ` }, schemasAt(language, root, [...path, 0]), "- ")
    : [...keys(language, spot, schemas), ...(isAlone && before.endsWith("- ") ? values(language, spot, schemas) : [])];
  const colon = spot.after.startsWith(":") ? "" : ": ";
  const inputs = testedInputs(language, root, path).map((input) => ({ ...input, snippet: input.snippet + colon }));
  return { from, to, suggestions: [...suggestions, ...inputs] };
}

/** The editor indents a snippet's later lines like its first, which leaves out the width of any dashes. */
function newLine({ before }: Spot): string {
  return `\n${" ".repeat(/^ *((?:- +)*)/.exec(before)?.[1]?.length ?? 0)}`;
}

function opening(spot: Spot, schemas: readonly JsonSchema[]): string {
  const form = /[[{]/.test(spot.before) ? "scalar" : formOf(schemas);
  return form === "scalar" ? ": " : `:${newLine(spot)}  ${form === "list" ? "- " : ""}`;
}

function keys(language: Language, spot: Spot, schemas: readonly JsonSchema[], lead = ""): Suggestion[] {
  const present = keysOf(at(spot.root, ...spot.path));
  return [...propertiesOf(schemas)]
    .filter(([name, { deprecated }]) => !deprecated && !present.includes(name))
    .map(([name, property]) => ({
      label: name,
      kind: "property",
      detail: [property.title, property.isRequired && "required"].filter(Boolean).join(", "),
      documentation: property.description,
      snippet: lead + name + (spot.after.startsWith(":") ? "" : opening(spot, expand(language, property))),
      continues: true,
      preferred: property.isRequired,
    }));
}

function values(language: Language, spot: Spot, schemas: readonly JsonSchema[]): Suggestion[] {
  const isType = spot.path.at(-1) === "type";
  const choices = Array.from(choicesIn(schemas), ([label, meaning]): Suggestion => {
    if (!isType) return { label, kind: "value", snippet: literally(label) };
    const documentation = entryOf(language, label)?.summary ?? meaning;
    return { label, kind: "type", documentation, snippet: label + requiredBy(language, spot, label) };
  });
  return [
    ...choices,
    ...testedIds(language, spot.path),
    ...[...dependencies(spot), ...relatives(language, spot), ...nextStages(language, spot)].map((id) => ({
      label: id,
      kind: "value" as const,
      snippet: literally(id),
    })),
  ];
}

/** Lines for the properties that this type requires and the map lacks, with a tab stop in each. */
function requiredBy(language: Language, spot: Spot, type: string): string {
  const { root, path, before, after } = spot;
  if (after.trim() !== "" || /[[{"']/.test(before)) return "";
  const home = path.slice(0, -1);
  const schemas = schemasAt(language, root, home).flatMap((one) => expand(language, one, new Map([["type", type]])));
  const present = keysOf(at(root, ...home));
  const missing = [...propertiesOf(schemas)].filter(([name, { isRequired }]) => isRequired && !present.includes(name));
  if (path[0] === "pluginDefaults") return "";
  return missing
    .map(
      ([name, property], index) => `${newLine(spot)}${name}${opening(spot, expand(language, property))}$${index + 1}`,
    )
    .join("");
}

/** The ids that a `dependsOn` can name: the other nodes of its graph, or the other inputs of its list. */
function dependencies({ root, path }: Spot): string[] {
  const depth = path.lastIndexOf("dependsOn");
  if (depth < 1 || typeof path.at(-1) !== "number") return [];
  const idPath = path[depth + 1] === "inputs" ? ["id"] : ["task", "id"];
  const named = itemsOf(at(root, ...path.slice(0, -1)));
  return itemsOf(at(root, ...path.slice(0, depth - 1)))
    .filter((_, index) => index !== path[depth - 1])
    .flatMap((sibling) => textOf(at(sibling, ...idPath)) ?? [])
    .filter((id) => !named.includes(id));
}

/** The ids that an `out` of a record pipeline's stage can name. A source takes no input. */
function nextStages(language: Language, { root, path }: Spot): string[] {
  const depth = path.lastIndexOf("dag");
  if (depth < 0 || path.at(-2) !== "out" || typeof path.at(-1) !== "number") return [];
  if (entryOf(language, at(root, ...path.slice(0, depth), "type"))?.type !== "pipeline.Run") return [];
  const named = itemsOf(at(root, ...path.slice(0, -1)));
  return itemsOf(at(root, ...path.slice(0, depth + 1)))
    .filter((stage, index) => index !== path[depth + 1] && !textOf(at(stage, "type"))?.endsWith("-source"))
    .flatMap((stage) => textOf(at(stage, "id")) ?? [])
    .filter((id) => !named.includes(id));
}

function relatives(language: Language, { root, path }: Spot): string[] {
  const place = graphNodeAt(language, root, path);
  if (place?.rest[0] === "follow") return followable(place);
  return place?.rest[0] === "branch" ? dependentsOf(place) : [];
}

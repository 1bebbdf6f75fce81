import { stringify } from "yaml";
import type { z } from "zod";
import { spellingsOf } from "../flow/aliases.ts";
import type { Catalog } from "../flow/catalog.ts";
import { inputDeclarations } from "../flow/inputs/index.ts";
import { lastWord } from "../flow/names.ts";
import { choicesOf, type Shape, shapeOf } from "../flow/schema/shape.ts";
import type { TaskDescription } from "../plugin/task.ts";
import { conditionTypes } from "../triggers/conditions/index.ts";
import { describeProperties, type PropertyDescription } from "./properties.ts";
import { CONDITION_SAMPLES, INPUT_SAMPLES } from "./samples.ts";

export const ENTRY_KINDS = ["TASK", "TRIGGER", "RUNNER", "CONDITION", "INPUT"] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

export interface EntryExample {
  readonly title: string;
  /** Under the property that it belongs in, such as `tasks`. */
  readonly yaml: string;
}

/** Something that a flow can name in a `type`. */
export interface CatalogueEntry {
  readonly kind: EntryKind;
  readonly type: string;
  readonly aliases: readonly string[];
  /** The plugin from outside that brings it. */
  readonly plugin?: string;
  readonly summary: string;
  readonly properties: readonly PropertyDescription[];
  readonly outputs: readonly PropertyDescription[];
  readonly examples: readonly EntryExample[];
}

type Described = Omit<TaskDescription, "outputs"> & { readonly outputs?: z.ZodObject };

const HOMES = { TASK: "tasks", TRIGGER: "triggers", RUNNER: "taskRunner", CONDITION: "conditions", INPUT: "inputs" };

export function catalogueEntries(catalog: Catalog): CatalogueEntry[] {
  const plugins = (kind: EntryKind, types: readonly Described[]): CatalogueEntry[] =>
    types
      .toSorted((a, b) => a.type.localeCompare(b.type, "en"))
      .map((one) => ({ ...pluginEntry(kind, one), plugin: catalog.pluginOf(one.type) }));
  const inputs = shapeOf(inputDeclarations).items;
  return [
    ...plugins("TASK", catalog.types),
    ...plugins("TRIGGER", catalog.triggers),
    ...plugins("RUNNER", catalog.runners),
    ...conditionTypes.flatMap((schema) => optionEntries("CONDITION", shapeOf(schema))),
    ...(inputs?.oneOf ?? inputs?.anyOf ?? []).flatMap((shape) => optionEntries("INPUT", shape)),
  ];
}

function pluginEntry(kind: EntryKind, { type, summary, properties, outputs, examples }: Described): CatalogueEntry {
  const id =
    kind === "RUNNER"
      ? undefined
      : lastWord(type)
          .replace(/(?<=[a-z])(?=[A-Z])/g, "_")
          .toLowerCase();
  return {
    ...named(kind, type),
    summary,
    properties: describeProperties(shapeOf(properties)),
    outputs: outputs ? describeProperties(shapeOf(outputs)) : [],
    examples: examples.map(({ title, properties }) => example(kind, title, { id, type, ...properties })),
  };
}

/** One option of a union may stand for several types. */
function optionEntries(kind: "CONDITION" | "INPUT", shape: Shape): CatalogueEntry[] {
  const hidden = kind === "INPUT" ? ["type"] : ["type", "id"];
  const properties = describeProperties(shape).filter(({ name }) => !hidden.includes(name));
  return (choicesOf(shape.properties?.type) ?? []).map((type) => {
    const [summary = "", sample = {}] =
      kind === "INPUT" ? (INPUT_SAMPLES[type] ?? []) : [shape.description, CONDITION_SAMPLES[lastWord(type)]];
    const examples = [example(kind, "Example", { id: sample.id, type, ...sample })];
    return { ...named(kind, type), summary, properties, outputs: [], examples };
  });
}

function named(kind: EntryKind, type: string): Pick<CatalogueEntry, "kind" | "type" | "aliases"> {
  return { kind, type, aliases: spellingsOf(type).slice(1) };
}

function example(kind: EntryKind, title: string, written: object): EntryExample {
  const whole = { [HOMES[kind]]: kind === "RUNNER" ? written : [written] };
  return { title, yaml: stringify(whole, { lineWidth: 0, aliasDuplicateObjects: false }) };
}

import type { JsonSchema } from "@millrace/core";
import { entryOf, type Language } from "./language";
import { at, type Outline, type Path, textOf } from "./outline";

/** The plain schemas that apply to a value: references followed, choices spread, and its `type` taken into account. */
export function expand(language: Language, schema: JsonSchema, value?: Outline): JsonSchema[] {
  const type = textOf(at(value, "type"));
  const target = schema.$ref && language.schema.definitions?.[schema.$ref.replace("#/definitions/", "")];
  const chosen = schema.allOf?.find((rule) => rule.if?.properties?.type?.enum?.includes(type))?.then;
  const inner = [target, chosen, ...(schema.anyOf ?? [])];
  return [schema, ...inner.flatMap((one) => (one ? expand(language, one, value) : []))];
}

export function schemasAt(language: Language, root: Outline, path: Path): JsonSchema[] {
  let schemas = [language.schema];
  let value: Outline | undefined = root;
  for (const [depth, step] of path.entries()) {
    const isDefault = path[0] === "pluginDefaults" && depth === 2;
    const inner = (isDefault && inDefault(language, step, value)) || schemas.map((one) => childOf(one, step));
    const child: Outline | undefined = at(value, step);
    schemas = inner.flatMap((one) => (one ? expand(language, one, child) : []));
    value = child;
  }
  return schemas;
}

function childOf(
  { items, properties, additionalProperties }: JsonSchema,
  step: string | number,
): JsonSchema | undefined {
  if (typeof step === "number") return items;
  return properties && Object.hasOwn(properties, step) ? properties[step] : additionalProperties || undefined;
}

/** A plugin default names a task type in one property, and has that type's properties in another. */
function inDefault(language: Language, step: string | number, entry?: Outline): (JsonSchema | undefined)[] | undefined {
  const { definitions = {} } = language.schema;
  if (step === "type") return [definitions.task?.properties?.type];
  if (step !== "values") return undefined;
  const schemas = [definitions.task, definitions[entryOf(language, at(entry, "type"))?.type ?? ""]];
  return schemas.map((one) => ({
    properties: Object.fromEntries(
      Object.entries(one?.properties ?? {}).filter(([key]) => key !== "id" && key !== "type"),
    ),
  }));
}

export interface Property extends JsonSchema {
  readonly isRequired: boolean;
}

/** Where a task's own schema and that of every task both have a property, they are merged. */
export function propertiesOf(schemas: readonly JsonSchema[]): Map<string, Property> {
  const required = new Set(schemas.flatMap(({ required = [], expected = [] }) => [...required, ...expected]));
  const properties = new Map<string, Property>();
  for (const [name, property] of schemas.flatMap(({ properties = {} }) => Object.entries(properties)))
    properties.set(name, { ...properties.get(name), ...property, isRequired: required.has(name) });
  return properties;
}

/** The values to offer, each with what it means where that is known. */
export function choicesIn(schemas: readonly JsonSchema[]): Map<string, string | undefined> {
  const offered = schemas.filter(({ deprecated }) => !deprecated).toReversed();
  return new Map(
    offered.flatMap(({ enum: values = [], description }) => values.map((one) => [String(one), description])),
  );
}

/** How a value of these schemas begins, if there is only one way. */
export function formOf(schemas: readonly JsonSchema[]): "list" | "map" | "scalar" {
  // Any value may be null or a template, which says nothing of its form.
  const types = schemas.filter(({ type }) => !type?.includes("null")).flatMap(({ type = [] }) => type);
  if (types.includes("string") || types.length === 0) return "scalar";
  return types.includes("object") ? "map" : "list";
}

import { choicesOf, type Shape } from "../flow/schema/shape.ts";

export interface PropertyDescription {
  /** One inside a map has the map's name and a dot before it. */
  readonly name: string;
  /** In words, or as a list of choices. */
  readonly type: string;
  readonly required: boolean;
  /** Only if it is a single value. */
  readonly default?: string;
  readonly description?: string;
}

const WORDS: Readonly<Record<string, string>> = {
  sequence: "tasks",
  taskSet: "tasks",
  task: "task",
  string: "text",
  integer: "integer",
  number: "number",
  boolean: "boolean",
  array: "list",
  object: "map",
};

export function typeInWords(shape: Shape): string {
  const options = shape.anyOf ?? shape.oneOf;
  if (shape.deferred) return typeInWords(shape.deferred);
  if (options) return [...new Set(options.map(typeInWords))].join(" or ");
  return choicesOf(shape)?.join(", ") ?? WORDS[shape.reads ?? ""] ?? shape.format ?? WORDS[shape.type ?? ""] ?? "any";
}

export function plainDefault({ default: value }: Shape): string | number | boolean | undefined {
  const isPlain = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  return isPlain && value !== "" ? value : undefined;
}

/** Each property, and each described property of a map inside. */
export function describeProperties(shape: Shape, prefix = ""): PropertyDescription[] {
  return Object.entries(shape.properties ?? {}).flatMap(([name, property]) => {
    const own = {
      name: prefix + name,
      type: typeInWords(property),
      required: shape.required?.includes(name) ?? false,
      default: plainDefault(property)?.toString(),
      description: property.description,
    };
    // The Docker runner's properties are listed once, and not under every script.
    if (name === "docker") return [own];
    return [own, ...describeProperties(property, `${own.name}.`).filter(({ description }) => description)];
  });
}

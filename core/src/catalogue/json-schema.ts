import type { z } from "zod";
import { oldPropertiesOf, spellingsOf } from "../flow/aliases.ts";
import type { Catalog } from "../flow/catalog.ts";
import { flowProperties } from "../flow/flow-properties.ts";
import { choicesOf, type Shape, shapeOf } from "../flow/schema/shape.ts";
import { taskSettings } from "../flow/task.ts";
import { triggerSettings } from "../flow/trigger.ts";
import { settingsProperties } from "../namespace/settings.ts";
import type { TaskDescription } from "../plugin/task.ts";
import { testSuiteProperties } from "../test-suites/suite.ts";
import { plainDefault, typeInWords } from "./properties.ts";

/** The part of draft 7 that a flow's schema uses. */
export interface JsonSchema {
  readonly $schema?: string;
  readonly $ref?: string;
  /** On a property, its type in words. */
  readonly title?: string;
  readonly description?: string;
  readonly default?: string | number | boolean;
  /** It is accepted, and should not be offered. */
  readonly deprecated?: boolean;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly pattern?: string;
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  /** Our own keyword, which validators pass over: these are required, but a plugin default may give them. */
  readonly expected?: readonly string[];
  readonly additionalProperties?: JsonSchema | false;
  readonly anyOf?: readonly JsonSchema[];
  readonly allOf?: readonly JsonSchema[];
  readonly if?: JsonSchema;
  readonly then?: JsonSchema;
  readonly definitions?: Readonly<Record<string, JsonSchema>>;
}

interface Variant {
  readonly types: readonly string[];
  readonly summary?: string;
  readonly schema: JsonSchema;
}

const DRAFT_7 = "http://json-schema.org/draft-07/schema#";

const refer = (name: string): JsonSchema => ({ $ref: `#/definitions/${name}` });

/** What may stand for a value of any type: a template, a list or a map as JSON text, or nothing. */
const STAND_IN: JsonSchema = { type: ["string", "null"], pattern: String.raw`\{[{%#]|^\s*[\[{]` };
const SCALARS: Readonly<Record<string, JsonSchema>> = {
  string: { type: ["string", "number", "boolean"] },
  integer: { type: ["integer", "string"], pattern: String.raw`^[-+]?\d` },
  number: { type: ["number", "string"], pattern: String.raw`^[-+.]?\d` },
  boolean: choice([true, false], ["true", "false", "yes", "no", "on", "off"].flatMap(inEachCase)),
};

/**
 * The JSON Schema of a flow. It says which properties there are and of what type, and leaves finer rules to the
 * compiler. Each task type and trigger type is a definition under its own name.
 */
export function flowJsonSchema(catalog: Catalog): JsonSchema {
  const writer = new SchemaWriter();
  writer.family("task", taskSettings, catalog.types);
  writer.family("trigger", triggerSettings, catalog.triggers);
  const flow = writer.map(shapeOf(flowProperties));
  const triggers = { ...flow.properties?.triggers, title: "list", type: ["array", "null"], items: refer("trigger") };
  return {
    $schema: DRAFT_7,
    title: "Millrace flow",
    ...flow,
    properties: { ...flow.properties, triggers },
    definitions: writer.definitions,
  };
}

export function testSuiteJsonSchema(): JsonSchema {
  return documentSchema("Millrace test suite", testSuiteProperties);
}

export function settingsJsonSchema(): JsonSchema {
  return documentSchema("Millrace namespace settings", settingsProperties);
}

/** For a document that has no tasks in it. */
function documentSchema(title: string, properties: z.ZodObject): JsonSchema {
  const writer = new SchemaWriter();
  return { $schema: DRAFT_7, title, ...writer.map(shapeOf(properties)), definitions: writer.definitions };
}

class SchemaWriter {
  readonly definitions: Record<string, JsonSchema> = { standIn: STAND_IN };
  /** By the shape that contains itself, or by the text of a schema that many properties have. */
  private readonly shared = new Map<Shape | string, string>();

  family(name: string, settings: z.ZodObject, types: readonly TaskDescription[]): void {
    const common = this.map(shapeOf(settings));
    const allowed = Object.fromEntries(Object.keys(common.properties ?? {}).map((key) => [key, {}]));
    const variants = types.map(({ type, summary, properties }) => {
      const own = defaultable(this.map({ ...shapeOf(properties), title: type }));
      this.definitions[type] = { description: summary, ...own, properties: { ...allowed, ...own.properties } };
      return { types: [type], summary, schema: refer(type) };
    });
    const union = byType(variants);
    const type = { ...common.properties?.type, ...union.properties?.type };
    this.definitions[name] = { ...union, required: common.required, properties: { ...common.properties, type } };
  }

  map(shape: Shape): JsonSchema {
    const known = Object.entries(shape.properties ?? {}).filter(([, { refused }]) => !refused);
    const current = Object.fromEntries(known.map(([name, property]) => [name, this.property(name, property)]));
    const renamed = [...oldPropertiesOf(shape.title)];
    const old = renamed.map(([name, now]) => [name, { ...current[now], deprecated: true }] as const);
    const required = (shape.required ?? []).filter((name) => !renamed.some(([, now]) => now === name));
    return {
      type: "object",
      properties: { ...current, ...Object.fromEntries(old) },
      required,
      additionalProperties: false,
    };
  }

  private property(name: string, shape: Shape): JsonSchema {
    const notes = { title: typeInWords(shape), description: shape.description, default: plainDefault(shape) };
    return { ...notes, ...(shape.ignored && { deprecated: true }), ...this.value(name, shape) };
  }

  private value(name: string, shape: Shape): JsonSchema {
    const exact = this.exact(name, shape);
    return exact ? { anyOf: [exact, refer("standIn")] } : {};
  }

  /** Undefined where any value will do. */
  private exact(name: string, shape: Shape): JsonSchema | undefined {
    const { target, deferred, reads, type, items, additionalProperties: values } = shape;
    if (target) return this.share(name, target, () => this.exact(name, target) ?? {});
    if (deferred) return this.exact(name, deferred);
    if (reads === "task") return refer("task");
    if (reads === "sequence" || reads === "taskSet") return { type: "array", items: refer("task") };
    const [options, choices] = [shape.anyOf ?? shape.oneOf, choicesOf(shape)];
    if (options) return this.union(name, options);
    if (choices) return choice(choices, choices.flatMap(acceptedAs));
    if (type === "array") return { type, items: items ? this.value(name, items) : {} };
    if (type !== "object") return type && (SCALARS[type] ?? { type });
    if (shape.properties) return this.once(name, this.map(shape));
    return { type, additionalProperties: typeof values === "object" ? this.value(name, values) : {} };
  }

  private union(name: string, options: readonly Shape[]): JsonSchema {
    const typesOf = (option: Shape): string[] => choicesOf(option.properties?.type) ?? [];
    if (options.some((option) => typesOf(option).length === 0))
      return { anyOf: options.map((option) => this.exact(name, option) ?? {}) };
    const variantOf = (option: Shape): Variant => ({
      types: typesOf(option),
      summary: option.description,
      schema: name === "taskRunner" ? defaultable(this.map(option)) : this.map(option),
    });
    const variants = options.map(variantOf);
    const union = byType(variants);
    // What all of them have alike can be offered before the type is written.
    const [first, ...rest] = variants.map(({ schema }) => schema.properties ?? {});
    const common = Object.entries(first ?? {}).filter(([key, property]) =>
      rest.every((others) => JSON.stringify(others[key]) === JSON.stringify(property)),
    );
    return this.once(name, { ...union, properties: { ...Object.fromEntries(common), ...union.properties } });
  }

  private once(name: string, schema: JsonSchema): JsonSchema {
    return this.share(name, JSON.stringify(schema), () => schema);
  }

  private share(name: string, key: Shape | string, write: () => JsonSchema): JsonSchema {
    const known = this.shared.get(key);
    if (known) return refer(known);
    const fresh = `${name}-${this.shared.size}`;
    this.shared.set(key, fresh);
    this.definitions[fresh] = write();
    return refer(fresh);
  }
}

/** For a map that plugin defaults are laid into. */
function defaultable({ required, ...rest }: JsonSchema): JsonSchema {
  return { ...rest, expected: required };
}

/** With `if` and not `oneOf`, a validator reports only what is wrong for the type that was written. */
function byType(variants: readonly Variant[]): JsonSchema {
  const offered = variants.map(({ types, summary }) => ({ enum: types, description: summary }));
  const all = variants.flatMap(({ types }) => types);
  return {
    type: "object",
    required: ["type"],
    properties: { type: { anyOf: [...offered, otherSpellings(all, all.flatMap(acceptedAs))] } },
    allOf: variants.map(({ types, schema }) => ({
      if: { required: ["type"], properties: { type: { enum: [...new Set(types.flatMap(acceptedAs))] } } },
      then: schema,
    })),
  };
}

function choice(offered: readonly unknown[], accepted: readonly string[]): JsonSchema {
  return { anyOf: [{ enum: offered }, otherSpellings(offered, accepted)] };
}

function otherSpellings(offered: readonly unknown[], accepted: readonly string[]): JsonSchema {
  const others = [...new Set(accepted)].filter((one) => !offered.includes(one));
  // An enum may not be empty.
  return { enum: others.length > 0 ? others : offered, deprecated: true };
}

function acceptedAs(word: string): string[] {
  return word.includes(".") ? spellingsOf(word) : spellingsOf(word).flatMap(inEachCase);
}

function inEachCase(word: string): string[] {
  return [word, word.toLowerCase(), word.toUpperCase(), word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()];
}

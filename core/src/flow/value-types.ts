import { type Data, type DataList, isDataList, MAX_INTEGER, MIN_INTEGER } from "../data/data.ts";
import { toText, tryParseJson } from "../data/json.ts";
import { Budget } from "../expression/budget.ts";
import { readIon } from "../expression/formats/ion-reader.ts";
import { TemplateError } from "../expression/index.ts";
import type { Limits } from "../limits.ts";
import { formatDuration, parseDuration } from "../time/duration.ts";
import { parseDate, parseDateTime, parseTime } from "../time/iso.ts";
import { loadYaml } from "../yaml/load.ts";
import { parseBoolean, parseDecimal, parseInteger } from "../yaml/scalars.ts";
import { nodeToData } from "../yaml/tree.ts";
import { hasErrors } from "./diagnostic.ts";
import { quote } from "./schema/place.ts";

interface ValueType {
  /** Follows "must be". */
  readonly expected: string;
  /** Takes a typed value, or text as a form sends it. Undefined if it is neither. */
  readonly convert: (given: Data, limits: Limits) => Data | undefined;
}

const EMAIL = /^[^\s@,;<>]+@[\p{L}\p{N}.-]+$/u;
const URI = /^[a-z][a-z\d+.-]*:\S+$/i;
const FILE_URI = /^(?:kestra|nsfile|file):\/\/[^/\n]*\/.+$/;

function fromText(expected: string, parse: (text: string) => Data | undefined): ValueType {
  return { expected, convert: (given) => parse(toText(given)) };
}

function matching(expected: string, pattern: RegExp): ValueType {
  return fromText(expected, (text) => (pattern.test(text.trim()) ? text.trim() : undefined));
}

function toInteger(given: Data): Data | undefined {
  const integer =
    typeof given === "number" && Number.isSafeInteger(given) ? BigInt(given) : parseInteger(toText(given));
  return integer !== undefined && integer >= MIN_INTEGER && integer <= MAX_INTEGER ? integer : undefined;
}

function toDuration(text: string): Data | undefined {
  const milliseconds = parseDuration(text);
  return milliseconds === undefined ? undefined : formatDuration(milliseconds);
}

function fromYaml(given: Data, limits: Limits): Data | undefined {
  if (typeof given !== "string") return given;
  const { root, problems } = loadYaml(given, limits);
  return root && !hasErrors(problems) ? nodeToData(root) : undefined;
}

function fromIon(given: Data, limits: Limits): Data | undefined {
  if (typeof given !== "string") return given;
  try {
    const [value, another] = readIon(given, new Budget(limits));
    return another === undefined ? value : undefined;
  } catch (error) {
    if (error instanceof TemplateError) return undefined;
    throw error;
  }
}

/** A list, or the text of one in JSON or YAML. */
export function toList(given: Data, limits: Limits): DataList | undefined {
  const list = typeof given === "string" ? (tryParseJson(given) ?? fromYaml(given, limits)) : given;
  return isDataList(list) ? list : undefined;
}

/** One choice needs no brackets around it. */
function toSelection(given: Data): DataList {
  const list = typeof given === "string" ? tryParseJson(given) : given;
  return isDataList(list) ? list : [given];
}

const TEXT = fromText("text", (text) => text);

/** The types of inputs and of a flow's outputs. Dates and durations are held as ISO 8601 text. */
const VALUE_TYPES = {
  STRING: TEXT,
  INT: { expected: "a whole number of at most 64 bits", convert: toInteger },
  FLOAT: fromText("a number", parseDecimal),
  BOOL: fromText("true or false", parseBoolean),
  DATE: fromText("a date such as 2042-12-03", parseDate),
  TIME: fromText("a time such as 10:15:30", parseTime),
  DATETIME: fromText("a date and time with a zone, such as 2042-04-02T04:20:42Z", parseDateTime),
  DURATION: fromText("an ISO 8601 duration such as PT5M6S", toDuration),
  SELECT: TEXT,
  MULTISELECT: { expected: "a list", convert: toSelection },
  ARRAY: { expected: "a list", convert: toList },
  JSON: { expected: "valid JSON", convert: (given) => (typeof given === "string" ? tryParseJson(given) : given) },
  YAML: { expected: "valid YAML", convert: fromYaml },
  ION: { expected: "one value in Ion text", convert: fromIon },
  URI: matching("a URI such as https://example.com/data.csv", URI),
  EMAIL: matching("an email address", EMAIL),
  FILE: matching("the URI of a file, starting with kestra://, nsfile:// or file://", FILE_URI),
  SECRET: TEXT,
} satisfies Record<string, ValueType>;

export type ValueTypeName = keyof typeof VALUE_TYPES;

export const VALUE_TYPE_NAMES = Object.keys(VALUE_TYPES) as [ValueTypeName, ...ValueTypeName[]];

/** Lists do not nest, and an item has no `values` to choose from. */
export const ITEM_TYPE_NAMES = VALUE_TYPE_NAMES.filter((name) => !["ARRAY", "MULTISELECT", "SELECT"].includes(name));

/** An input or an output. */
export interface Typed {
  readonly type: ValueTypeName;
  readonly itemType?: ValueTypeName;
}

/** What is wrong with a value. What was found is kept apart, so that it can be left out where it is secret. */
export class Mismatch {
  constructor(
    private readonly requirement: string,
    private readonly found: Data,
    private readonly hint: string = "",
  ) {}

  /** Follows the name of the input or the output. */
  describe(value: "shown" | "hidden"): string {
    if (value === "hidden") return this.requirement;
    return `${this.requirement}, not ${quote(toText(this.found))}${this.hint && `.${this.hint}`}`;
  }
}

export function convertValue({ type, itemType }: Typed, given: Data, limits: Limits): Data | Mismatch {
  const value = VALUE_TYPES[type].convert(given, limits);
  if (value === undefined) return new Mismatch(`must be ${VALUE_TYPES[type].expected}`, given);
  if (itemType === undefined || !isDataList(value)) return value;
  const { convert, expected } = VALUE_TYPES[itemType];
  const items: Data[] = [];
  for (const [index, written] of value.entries()) {
    const item = written === null ? undefined : convert(written, limits);
    if (item === undefined) return new Mismatch(`must have ${expected} as item ${index + 1}`, written);
    items.push(item);
  }
  return items;
}

export function isSecret({ type, itemType }: Typed): boolean {
  return type === "SECRET" || itemType === "SECRET";
}

/** The texts in a value that must be masked wherever they appear. */
export function secretsIn(typed: Typed, value: Data | undefined): string[] {
  if (!isSecret(typed)) return [];
  return (isDataList(value) ? value : [value]).filter(
    (item): item is string => typeof item === "string" && item !== "",
  );
}

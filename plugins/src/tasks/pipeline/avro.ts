import { TaskFailure } from "@millrace/core";
import { plainDigits } from "../../files/cell-parser.ts";
import { fromUnderlying, toUnderlying } from "../../kafka/avro-logical.ts";
import { readAvro } from "../../kafka/avro-read.ts";
import { type AvroType, kindOf, parseAvro } from "../../kafka/avro-schema.ts";
import { bytesOfBase64, integerOf } from "../../kafka/scalars.ts";
import { exactJson } from "../serdes/cell-text.ts";
import { cellOf, cellToData, dataToCell } from "../sql/cells.ts";
import type { Cell } from "../sql/driver.ts";
import { reasonOf } from "./runtime/course.ts";
import { quoted } from "./quoted.ts";

/** Unions inside unions can take exponential time to choose among. */
const MAX_STEPS = 2_000_000;
const SHOWN_LENGTH = 100;

type Entries = Extract<Cell, { kind: "map" }>["entries"];

/** Its message names the field. */
export class Misfit {
  constructor(readonly message: string) {}
}

/** Otherwise it is in SQL syntax. */
export function isAvro(schema: string): boolean {
  return schema.trimStart().startsWith("{");
}

/** Nothing uses the record's own name, so it may be one that Avro would refuse. */
export async function avroOf(schema: string, what = '"schema"'): Promise<AvroType> {
  try {
    const written = JSON.parse(schema) as Record<string, unknown>;
    const valid = (name: unknown): unknown => (typeof name === "string" ? name.replace(/[^\w.]|^\d/g, "_") : name);
    const names = { name: valid(written.name), namespace: valid(written.namespace) };
    return await parseAvro([JSON.stringify({ ...written, ...names })]);
  } catch (error) {
    throw new TaskFailure(`${what} is not a valid Avro schema: ${reasonOf(error)}`);
  }
}

/** A value read from JSON, as the schema has it: typed, with its defaults, and without the fields that it lacks. */
export function conform(root: AvroType, whole: Cell, onDropped: (path: string) => void): Cell | Misfit {
  let steps = 0;

  function fit(type: AvroType, cell: Cell, path: string): Cell | Misfit {
    if (++steps > MAX_STEPS) return new Misfit("the record has too many values");
    const fitted = kindOf(type) === "union" ? fitUnion(type, cell, path) : fitPlain(type, cell, path);
    if (fitted !== undefined) return fitted;
    const what = path === "" ? "the record" : `the field "${path}"`;
    return new Misfit(`${what} must be of type ${nameOf(type)}, and is ${quoted(exactJson(cell), SHOWN_LENGTH)}`);
  }

  function fitUnion({ types }: AvroType, cell: Cell, path: string): Cell | Misfit | undefined {
    let inner: Misfit | undefined;
    for (const type of types.toSorted((a, b) => lossOf(a, cell) - lossOf(b, cell))) {
      const fitted = fitPlain(type, cell, path);
      if (fitted instanceof Misfit) inner ??= fitted;
      else if (fitted !== undefined) return fitted;
    }
    return inner;
  }

  function fitRecord({ fields }: AvroType, entries: Entries, path: string): Cell | Misfit {
    const given = new Map(entries);
    const inside = (name: string): string => (path === "" ? name : `${path}.${name}`);
    const fitted: [string, Cell][] = [];
    for (const field of fields) {
      const value = given.has(field.name) ? given.get(field.name) : defaultOf(field);
      const cell = fit(field.type, value ?? null, inside(field.name));
      if (cell instanceof Misfit)
        return value === undefined ? new Misfit(`the field "${inside(field.name)}" is missing`) : cell;
      fitted.push([field.name, cell]);
      given.delete(field.name);
    }
    for (const name of given.keys()) onDropped(inside(name));
    return { kind: "map", entries: fitted };
  }

  function fitPlain(type: AvroType, cell: Cell, path: string): Cell | Misfit | undefined {
    const kind = kindOf(type);
    if (cell === null || typeof cell !== "object" || "text" in cell) return fitScalar(type, cell);
    if (cell.kind === "list") {
      if (kind !== "array") return undefined;
      const items = cell.items.map((item, at) => fit(type.itemsType, item, `${path}[${at}]`));
      return items.find((item) => item instanceof Misfit) ?? { kind: "list", items: items as Cell[] };
    }
    if (kind === "record" || kind === "error") return fitRecord(type, cell.entries, path);
    if (kind !== "map") return undefined;
    const entries = cell.entries.map(([key, item]) => [key, fit(type.valuesType, item, `${path}.${key}`)] as const);
    return entries.find(([, item]) => item instanceof Misfit)?.[1] ?? { kind: "map", entries: entries as Entries };
  }

  return fit(root, whole, "");
}

function fitScalar(type: AvroType, cell: Cell): Cell | undefined {
  const number = cell !== null && typeof cell === "object" && "text" in cell ? cell : undefined;
  const kind = kindOf(type);
  switch (kind) {
    case "null":
      return cell === null ? cell : undefined;
    case "boolean":
    case "string":
      return typeof cell === kind ? cell : undefined;
    case "enum":
      return type.symbols.find((symbol) => symbol === cell);
    case "int":
    case "long":
      return number?.kind === "integer" && integerOf(BigInt(number.text), kind === "int" ? 32 : 64) !== undefined
        ? cell
        : undefined;
    case "float":
    case "double":
      if (typeof cell === "string" && /^(NaN|-?Infinity)$/.test(cell)) return { kind: "float", text: cell };
      return number && { kind: "float", text: String(Number(number.text)) };
    case "bytes":
    case "fixed": {
      const bytes = typeof cell === "string" ? bytesOfBase64(cell) : undefined;
      const fits = bytes && (kind === "bytes" || bytes.length === type.size);
      return fits ? { kind: "bytes", text: bytes.toString("base64") } : undefined;
    }
    case "logical":
      return fitLogical(type, cell, number?.text);
    default:
      return undefined;
  }
}

function fitLogical({ logical, underlyingType }: AvroType, cell: Cell, digits?: string): Cell | undefined {
  const isDecimal = logical.logicalType === "decimal";
  const written = digits ?? (typeof cell === "string" ? cell : "");
  const underlying = toUnderlying(logical, isDecimal ? written : cellToData(cell));
  if (underlying === undefined || fitScalar(underlyingType, dataToCell(underlying)) === undefined) return undefined;
  if (isDecimal) return { kind: "decimal", text: plainDigits(written) ?? written };
  return cellOf("instant", dataToCell(fromUnderlying(logical, underlying)));
}

/** Of a union's types, those that would drop fewer fields, or keep an integer whole, are tried first. */
function lossOf(type: AvroType, cell: Cell): number {
  const kind = kindOf(type);
  if (kind === "record" && typeof cell === "object" && cell?.kind === "map")
    return cell.entries.filter(([key]) => !type.fields.some(({ name }) => name === key)).length;
  return Number(["float", "double", "bytes", "fixed"].includes(kind));
}

function defaultOf(field: AvroType["fields"][number]): Cell | undefined {
  const value = field.defaultValue();
  return value === undefined ? undefined : dataToCell(readAvro(field.type, field.type.toBuffer(value)));
}

function nameOf(type: AvroType): string {
  const kind = kindOf(type);
  if (kind === "union") return type.types.map(nameOf).join(" or ");
  if (kind === "enum") return `enum (${type.symbols.join(", ")})`;
  return kind === "logical" ? type.logical.logicalType : kind;
}

import { CellParser, plainDigits, Unexpected } from "../../../files/cell-parser.ts";
import { cellText, exactJson } from "../../serdes/cell-text.ts";
import type { Cell } from "../../sql/driver.ts";
import { quoted } from "../quoted.ts";
import { printSqlType, type SqlField, type SqlType } from "./sql-type.ts";
import { parseDate, parseDuration, parseMoment, parseMonths } from "./times.ts";

/** What a vector stores for a cell. An array, a struct and each entry of a map are lists. */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

/** A value does not fit its column, which the message names. */
export class Mismatch extends Error {}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(?:nan|inf|infinity)$/i;
const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));
const OUT_OF_RANGE = Symbol("out of range");

/** Text is read as the field's type, as a CSV file needs: a nested value as JSON, and bytes as Base64. */
export function valueOf(cell: Cell, field: SqlField): Value {
  const { name, type } = field;
  if (cell === null && field.notNull) throw new Mismatch(`column "${name}" is NOT NULL, but has no value`);
  if (cell === null) return null;
  if (type.kind === "string") return cellText(cell);
  if (type.kind === "json") return exactJson(cell);
  const isNested = type.kind === "array" || type.kind === "map" || type.kind === "struct";
  const value = isNested
    ? nested(typeof cell === "string" ? parseJsonCell(cell) : cell, field)
    : scalar(cellText(cell).trim(), type);
  if (value !== undefined && value !== OUT_OF_RANGE) return value;
  const problem = value === undefined ? "is not of the type" : "is out of the range of";
  throw new Mismatch(`column "${name}": ${quoted(exactJson(cell), 100)} ${problem} ${printSqlType(type)}`);
}

export function parseJsonCell(text: string): Cell | undefined {
  const parser = new CellParser(text, "JSON");
  try {
    const cell = parser.value();
    return parser.peek() === "" ? cell : undefined;
  } catch (error) {
    if (error instanceof Unexpected) return undefined;
    throw error;
  }
}

function nested(cell: Cell | undefined, { name, type }: SqlField): Value | undefined {
  if (!cell || typeof cell !== "object") return undefined;
  if (type.kind === "array" && cell.kind === "list")
    return cell.items.map((item) => valueOf(item, { name, type: type.item }));
  if (cell.kind !== "map") return undefined;
  if (type.kind === "map")
    return cell.entries.map(([key, item]) => [
      valueOf(key, { name, type: type.key }),
      valueOf(item, { name, type: type.value }),
    ]);
  if (type.kind !== "struct") return undefined;
  const entries = new Map(cell.entries);
  return type.fields.map((field) =>
    valueOf(entries.get(field.name) ?? null, { ...field, name: `${name}.${field.name}` }),
  );
}

function scalar(text: string, type: SqlType): Value | undefined | typeof OUT_OF_RANGE {
  switch (type.kind) {
    case "boolean":
      return BOOLEANS.get(text.toLowerCase());
    case "integer":
      return within(/^[+-]?\d+(?:\.0*)?$/.test(text) ? BigInt(text.replace(/\..*/, "")) : undefined, type.bits);
    case "float":
    case "double":
      if (NOT_FINITE.test(text)) return /nan/i.test(text) ? NaN : text.startsWith("-") ? -Infinity : Infinity;
      if (!NUMBER.test(text)) return undefined;
      return Number.isFinite(type.kind === "float" ? Math.fround(Number(text)) : Number(text))
        ? Number(text)
        : OUT_OF_RANGE;
    case "decimal":
      return NUMBER.test(text) ? unscaled(text, type.precision, type.scale) : undefined;
    case "binary":
      return /^[\w+/-]*={0,2}$/.test(text) ? Buffer.from(text, "base64") : undefined;
    case "date":
      return parseDate(text);
    case "timestamp":
      return parseMoment(text)?.micros;
    case "timestamp_ntz": {
      const moment = parseMoment(text);
      return moment?.hasOffset ? undefined : moment?.micros;
    }
    case "duration":
      return within(parseDuration(text), 64);
    case "months": {
      const months = parseMonths(text);
      return months !== undefined && Math.abs(months) >= 2 ** 31 ? OUT_OF_RANGE : months;
    }
    default:
      return undefined;
  }
}

function within(integer: bigint | undefined, bits: number): bigint | undefined | typeof OUT_OF_RANGE {
  return integer === undefined || BigInt.asIntN(bits, integer) === integer ? integer : OUT_OF_RANGE;
}

/** Rounded half away from zero, as SQL does. */
function unscaled(text: string, precision: number, scale: number): bigint | typeof OUT_OF_RANGE {
  const unsigned = text.replace(/^[+-]/, "");
  const plain = /e/i.test(unsigned) ? plainDigits(unsigned.toLowerCase()) : unsigned;
  if (plain === undefined) return OUT_OF_RANGE;
  const [whole = "", fraction = ""] = plain.split(".");
  const size = (BigInt(whole + fraction.padEnd(scale + 1, "0").slice(0, scale + 1)) + 5n) / 10n;
  if (size >= 10n ** BigInt(precision)) return OUT_OF_RANGE;
  return text.startsWith("-") ? -size : size;
}

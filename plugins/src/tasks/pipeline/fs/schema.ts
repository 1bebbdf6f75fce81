import { TaskFailure } from "@millrace/core";
import { fromUnderlying } from "../../../kafka/avro-logical.ts";
import { type AvroType, kindOf } from "../../../kafka/avro-schema.ts";
import { cellText } from "../../serdes/cell-text.ts";
import { dataToCell } from "../../sql/cells.ts";
import type { Cell } from "../../sql/driver.ts";
import { avroOf, isAvro } from "../avro.ts";
import { parseSqlSchema } from "../columns/sql-schema.ts";
import { MAX_PRECISION, type SqlField, type SqlType } from "../columns/sql-type.ts";
import { Mismatch, parseJsonCell, type Value, valueOf } from "../columns/value.ts";

export interface Column {
  readonly field: SqlField;
  /** Its value where a file does not have it. */
  readonly fallback?: Cell;
  /** For what Avro can say and SQL can't. It may throw a `Mismatch`. */
  readonly adapt?: (cell: NonNullable<Cell>) => Cell;
}

export function valueIn({ field, adapt }: Column, cell: Cell): Value {
  if (field.type.kind === "integer" && typeof cell === "string" && /^\s*[+-]?[1-9]\d{0,2}\.000\s*$/.test(cell))
    throw new Mismatch(
      `column "${field.name}": the point in "${cell.trim()}" may mark thousands. Write it without one`,
    );
  return valueOf(adapt && cell !== null ? adapt(cell) : cell, field);
}

/** The columns of a schema in SQL syntax, or of an Avro record. */
export async function columnsIn(schema: string): Promise<Column[]> {
  if (!isAvro(schema)) return parseSqlSchema(schema).map((field) => ({ field }));
  const record = await avroOf(schema);
  if (kindOf(record) !== "record") throw new TaskFailure('an Avro "schema" of files must be a record');
  const { fields: written = [] } = JSON.parse(schema) as { fields?: { default?: unknown }[] };
  return record.fields.map(({ name, type }, at) => ({
    field: fieldOf(name, type, [record]),
    fallback: written[at]?.default === undefined ? undefined : parseJsonCell(JSON.stringify(written[at].default)),
    adapt: adapterOf(name, withoutNull(type)),
  }));
}

function adapterOf(name: string, type: AvroType): Column["adapt"] {
  if (kindOf(type) === "enum") {
    return (cell) => {
      if (type.symbols.includes(cellText(cell))) return cell;
      throw new Mismatch(
        `column "${name}": "${cellText(cell).slice(0, 100)}" is not one of ${type.symbols.join(", ")}`,
      );
    };
  }
  if (kindOf(type) !== "logical" || !type.logical.logicalType.includes("timestamp")) return undefined;
  // Avro's own JSON has the count of units since 1970.
  return (cell) =>
    /^-?\d{1,19}$/.test(cellText(cell)) ? dataToCell(fromUnderlying(type.logical, BigInt(cellText(cell)))) : cell;
}

function withoutNull(type: AvroType): AvroType {
  const [only, other] = kindOf(type) === "union" ? type.types.filter((branch) => kindOf(branch) !== "null") : [];
  return only && !other ? only : type;
}

function fieldOf(name: string, type: AvroType, within: readonly AvroType[]): SqlField {
  const branches = kindOf(type) === "union" ? type.types : [type];
  return { name, type: typeOf(type, within), notNull: branches.every((branch) => kindOf(branch) !== "null") };
}

const SIMPLE: Readonly<Record<string, SqlType>> = {
  ...{ boolean: { kind: "boolean" }, float: { kind: "float" }, double: { kind: "double" } },
  ...{ int: { kind: "integer", bits: 32 }, long: { kind: "integer", bits: 64 } },
  ...{ string: { kind: "string" }, enum: { kind: "string" }, bytes: { kind: "binary" }, fixed: { kind: "binary" } },
  ...{ date: { kind: "date" }, time: { kind: "string" }, timestamp: { kind: "timestamp" } },
  "local-timestamp": { kind: "timestamp_ntz" },
};

/** A union of several types, and a record within itself, take any value. */
function typeOf(given: AvroType, within: readonly AvroType[]): SqlType {
  const type = withoutNull(given);
  const kind = kindOf(type) === "logical" ? type.logical.logicalType.replace(/-(millis|micros)$/, "") : kindOf(type);
  if (kind === "array") return { kind, item: typeOf(type.itemsType, within) };
  if (kind === "map") return { kind, key: { kind: "string" }, value: typeOf(type.valuesType, within) };
  if (kind === "record" && !within.includes(type))
    return { kind: "struct", fields: type.fields.map((field) => fieldOf(field.name, field.type, [...within, type])) };
  if (kind !== "decimal") return SIMPLE[kind] ?? { kind: "json" };
  const { precision = MAX_PRECISION, scale = 0 } = type.logical as { precision?: number; scale?: number };
  if (precision > MAX_PRECISION) throw new TaskFailure(`a decimal's precision can be at most ${MAX_PRECISION}`);
  return { kind, precision, scale };
}

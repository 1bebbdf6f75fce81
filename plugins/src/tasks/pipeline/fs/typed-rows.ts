import { vectorOf } from "../columns/build.ts";
import type { Value } from "../columns/value.ts";
import type { Columns } from "../columns/vector.ts";
import type { Entries } from "./reading.ts";
import { type Column, valueIn } from "./schema.ts";

/** A record's value for each column. It may throw a `Mismatch`. */
export function valuesOf(entries: Entries, columns: readonly Column[]): Value[] {
  const cells = new Map(entries);
  return columns.map((column) => {
    const cell = cells.get(column.field.name);
    return valueIn(column, cell === undefined ? (column.fallback ?? null) : cell);
  });
}

export function transposed(rows: readonly (readonly Value[])[], columns: readonly Column[]): Columns {
  const fields = columns.map(({ field }) => field);
  const valuesAt = (at: number): Value[] => rows.map((row) => row[at] ?? null);
  return { size: rows.length, fields, vectors: fields.map(({ type }, at) => vectorOf(valuesAt(at), type)) };
}

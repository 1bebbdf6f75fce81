import type { Cell } from "../../sql/driver.ts";
import { vectorOf } from "./build.ts";
import type { SqlField, SqlType } from "./sql-type.ts";
import { Mismatch, valueOf } from "./value.ts";
import type { Columns, Vector } from "./vector.ts";

/**
 * A column has the type that `expected` gives it if its values fit, and else the one that they suggest. A record that is
 * not a map is the column `value`.
 */
export function columnsOf(rows: readonly Cell[], expected: readonly SqlField[] = []): Columns {
  const named = new Map<string, Cell[]>();
  rows.forEach((row, at) => {
    const isMap = row !== null && typeof row === "object" && row.kind === "map";
    for (const [name, cell] of isMap ? row.entries : [["value", row] as const]) {
      const cells = named.get(name) ?? new Array<Cell>(rows.length).fill(null);
      cells[at] = cell;
      named.set(name, cells);
    }
  });
  const columns = [...named].map(([name, cells]) => {
    const given = expected.find((field) => field.name === name);
    return (given && fitted(cells, given)) ?? fitted(cells, { name, type: suggested(cells) }) ?? asJson(cells, name);
  });
  return { size: rows.length, fields: columns.map(([field]) => field), vectors: columns.map(([, vector]) => vector) };
}

function column(cells: readonly Cell[], field: SqlField): [SqlField, Vector] {
  const values = cells.map((cell) => valueOf(cell, field));
  return [field, vectorOf(values, field.type)];
}

function fitted(cells: readonly Cell[], field: SqlField): [SqlField, Vector] | undefined {
  try {
    return column(cells, field);
  } catch (error) {
    if (error instanceof Mismatch) return undefined;
    throw error;
  }
}

function asJson(cells: readonly Cell[], name: string): [SqlField, Vector] {
  return column(cells, { name, type: { kind: "json" } });
}

function suggested(cells: readonly Cell[]): SqlType {
  const kinds = new Set(cells.filter((cell) => cell !== null).map(kindOf));
  if (kinds.has("double")) kinds.delete("integer");
  const [kind = "json", other] = kinds;
  if (other) return { kind: "json" };
  return kind === "integer" ? { kind, bits: 64 } : { kind };
}

function kindOf(
  cell: NonNullable<Cell>,
): "string" | "boolean" | "integer" | "double" | "date" | "timestamp" | "binary" | "json" {
  if (typeof cell !== "object") return typeof cell === "string" ? "string" : "boolean";
  if (cell.kind === "timestamp") return cell.text.includes("T") ? "timestamp" : "date";
  const kinds = { integer: "integer", decimal: "double", float: "double", bytes: "binary" } as const;
  return cell.kind === "list" || cell.kind === "map" ? "json" : kinds[cell.kind];
}

import { type Data, type DataMap, isDataList, isDataMap } from "@millrace/core";
import { significantDigits } from "../../files/cell-parser.ts";
import type { Cell, Column, ColumnKind, Row } from "./driver.ts";

/** What Ion takes as a timestamp. Databases also have such dates as `infinity` and `0000-00-00`. */
export const TIMESTAMP = /^(?!0000)\d{4}-(?!00)\d\d-(?!00)\d\d(?:T[\d:.]+(?:Z|[+-]\d\d:\d\d))?$/;

/** PostgreSQL's decimals may be NaN or infinite. */
export const endsInDigit = (text: string): boolean => text.charCodeAt(text.length - 1) <= 57;

/** A cell of a row, made to stand without its column. */
export function cellOf(kind: ColumnKind, cell: Cell): Cell {
  if (typeof cell !== "string") return cell;
  switch (kind) {
    case "integer":
    case "float":
    case "bytes":
      return { kind, text: cell };
    case "decimal":
      return { kind: endsInDigit(cell) ? kind : "float", text: cell };
    case "date":
    case "instant":
      return TIMESTAMP.test(cell) ? { kind: "timestamp", text: cell } : cell;
    default:
      return cell;
  }
}

/** A row as a task's output. Of two columns with one name, the later is kept. */
export function rowToData(columns: readonly Column[], row: Row): DataMap {
  return new Map(columns.map(({ name, kind }, index) => [name, cellToData(cellOf(kind, row[index] ?? null))]));
}

export function cellToData(cell: Cell): Data {
  if (cell === null || typeof cell !== "object") return cell;
  switch (cell.kind) {
    case "integer":
      return BigInt(cell.text);
    case "float":
      return Number(cell.text);
    case "decimal":
      return decimalToData(cell.text);
    case "list":
      return cell.items.map(cellToData);
    case "map":
      return new Map(cell.entries.map(([name, item]) => [name, cellToData(item)]));
    default:
      return cell.text;
  }
}

/** Flows have no decimals, so one that a float would round stays text. */
function decimalToData(text: string): Data {
  if (!text.includes(".")) return BigInt(text);

  return significantDigits(String(Number(text))) === significantDigits(text) ? Number(text) : text;
}

export function dataToCell(value: Data): Cell {
  if (typeof value === "bigint") return { kind: "integer", text: String(value) };
  if (typeof value === "number") return { kind: "float", text: String(value) };
  if (isDataList(value)) return { kind: "list", items: value.map(dataToCell) };
  if (isDataMap(value)) return { kind: "map", entries: [...value].map(([name, item]) => [name, dataToCell(item)]) };
  return value;
}

import { exactJson } from "../../serdes/cell-text.ts";
import type { Cell } from "../driver.ts";

/** The server takes a value of this type as it takes a quoted literal: as whatever its place calls for. */
export const UNKNOWN = 0;
export const TEXT = 25;
const [BOOL, BYTEA, INT8, INT4, JSON_TYPE, NUMERIC, JSONB] = [16, 17, 20, 23, 114, 1700, 3802];

/** The type that the value would have as a literal. */
export function typeOf(cell: Cell): number {
  if (typeof cell === "boolean") return BOOL;
  if (cell === null || typeof cell === "string") return UNKNOWN;
  if (cell.kind === "bytes") return BYTEA;
  if (cell.kind !== "integer") return cell.kind === "decimal" || cell.kind === "float" ? NUMERIC : UNKNOWN;
  const value = BigInt(cell.text);
  return BigInt.asIntN(32, value) === value ? INT4 : BigInt.asIntN(64, value) === value ? INT8 : NUMERIC;
}

/** As `textOf`, for a place that the server has said is of this type. */
export function textFor(cell: Cell, type: number | undefined): string | null {
  const isJson = (type === JSON_TYPE || type === JSONB) && typeof cell === "object" && cell !== null;
  return isJson ? exactJson(cell) : textOf(cell);
}

/** A list is an array, unless it has maps in it. Then it is JSON, as a map is. */
function textOf(cell: Cell): string | null {
  if (cell === null || typeof cell !== "object") return cell === null ? null : String(cell);
  switch (cell.kind) {
    case "bytes":
      return `\\x${Buffer.from(cell.text, "base64").toString("hex")}`;
    case "float":
      return /^-?\d+$/.test(cell.text) ? `${cell.text}.0` : cell.text;
    case "list":
      return hasMap(cell) ? exactJson(cell) : `{${cell.items.map(itemOf).join(",")}}`;
    case "map":
      return exactJson(cell);
    default:
      return cell.text;
  }
}

function itemOf(cell: Cell): string {
  const text = textOf(cell);
  if (text === null) return "NULL";
  return typeof cell === "object" && cell?.kind === "list" ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function hasMap(cell: Cell): boolean {
  return typeof cell === "object" && (cell?.kind === "map" || (cell?.kind === "list" && cell.items.some(hasMap)));
}

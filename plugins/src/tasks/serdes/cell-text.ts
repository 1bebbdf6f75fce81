import { printJson } from "@millrace/core";
import type { Cell } from "../sql/driver.ts";

type PrintTimestamp = (text: string) => string;

const PLAIN_FRACTION = /^-?[1-9]\d*\.\d*[1-9]$/;

/**
 * What `formatFloat` would print, without the slow way from text to a number and back. Up to 15 digits are always the
 * shortest that give their float.
 */
function quickFloat(text: string): string | undefined {
  const first = text.startsWith("-") ? 1 : 0;
  if (text.length - first > 16 || !PLAIN_FRACTION.test(text)) return undefined;
  const point = text.indexOf(".");
  if (point - first <= 7) return text;
  return `${text.slice(0, first + 1)}.${text.slice(first + 1, point)}${text.slice(point + 1)}E${point - first - 1}`;
}

/** Numbers keep every digit. Timestamps and bytes, which JSON lacks, are strings. */
export function exactJson(cell: Cell, timestamp: PrintTimestamp = String): string {
  if (cell === null || typeof cell !== "object") return JSON.stringify(cell);
  switch (cell.kind) {
    case "list":
      return `[${cell.items.map((item) => exactJson(item, timestamp)).join(",")}]`;
    case "map":
      return `{${cell.entries.map(([name, item]) => `${JSON.stringify(name)}:${exactJson(item, timestamp)}`).join(",")}}`;
    case "float":
      return quickFloat(cell.text) ?? printJson(Number(cell.text));
    case "timestamp":
      return JSON.stringify(timestamp(cell.text));
    case "bytes":
      return `"${cell.text}"`;
    default:
      return cell.text;
  }
}

/** For a place that holds only text. Null is empty, and a list or a map is JSON. */
export function cellText(cell: Cell, timestamp: PrintTimestamp = String): string {
  if (cell === null || typeof cell !== "object") return String(cell ?? "");
  if (cell.kind === "list" || cell.kind === "map") return exactJson(cell, timestamp);
  if (cell.kind === "float")
    return quickFloat(cell.text) ?? (Number.isFinite(Number(cell.text)) ? exactJson(cell) : cell.text);
  return cell.kind === "timestamp" ? timestamp(cell.text) : cell.text;
}

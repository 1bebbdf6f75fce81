import type { Data, DataMap } from "@millrace/core";
import type { Cell, Row } from "./driver.ts";

const ION_FLOATS: Readonly<Record<string, string>> = { NaN: "nan", Infinity: "+inf", "-Infinity": "-inf" };
const BARE_NAME = /^(?!(?:null|true|false|nan)$)[A-Za-z_]\w*$/;

/** A row as a task's output. */
export function rowToData(row: Row): DataMap {
  return new Map(row.map(([name, cell]) => [name, cellToData(cell)]));
}

function cellToData(cell: Cell): Data {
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
      return rowToData(cell.entries);
    default:
      return cell.text;
  }
}

/** Flows have no decimals, so one that a float would round stays text. */
function decimalToData(text: string): Data {
  if (!text.includes(".")) return BigInt(text);
  const digitsOf = (number: string): string => number.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
  return digitsOf(String(Number(text))) === digitsOf(text) ? Number(text) : text;
}

/** A row as Ion text on one line. Unlike a flow's values, Ion has decimals, timestamps and bytes. */
export function rowToIon(row: Row): string {
  return `{${row.map(([name, cell]) => `${BARE_NAME.test(name) ? name : JSON.stringify(name)}:${cellToIon(cell)}`).join(",")}}`;
}

function cellToIon(cell: Cell): string {
  if (cell === null || typeof cell !== "object") return JSON.stringify(cell);
  switch (cell.kind) {
    case "float":
      return ION_FLOATS[cell.text] ?? (cell.text.includes("e") ? cell.text : `${cell.text}e0`);
    case "bytes":
      return `{{${cell.text}}}`;
    case "list":
      return `[${cell.items.map(cellToIon).join(",")}]`;
    case "map":
      return rowToIon(cell.entries);
    default:
      return cell.text;
  }
}

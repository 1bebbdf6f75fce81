import { TaskFailure } from "@millrace/core";
import type { Cell } from "../tasks/sql/driver.ts";
import { CellParser, type Notation, Unexpected } from "./cell-parser.ts";
import { countLines, MAX_RECORD_LENGTH, type Text, withEnd } from "./text-stream.ts";

/** A token that ends this near the end of the text so far may go on in what comes next. */
const MARGIN = 2100;

/** The values of Ion text, some at a time, with their numbers, timestamps and bytes as they are written. */
export function readIonCells(text: Text): AsyncGenerator<Cell[]> {
  return readCells(text, "Ion", "lines", asCell);
}

/** The values of JSON Lines, or the items of one array. Without a layout, the start of the text decides. */
export function readJsonCells(text: Text, layout?: "lines" | "array"): AsyncGenerator<Cell[]> {
  return readCells(text, "JSON", layout, asCell);
}

/** A value with the line that it starts on, or a line that is not JSON. */
export type JsonRecord = { readonly line: number } & (
  { readonly cell: Cell } | { readonly fault: string; readonly text: string }
);

/** The same, where a bracket at the start always opens the one array. Only in JSON Lines can reading go on after a fault. */
export function readJsonRecords(text: Text): AsyncGenerator<JsonRecord[]> {
  return readCells<JsonRecord>(text, "JSON", "records", {
    value: (cell, line) => ({ cell, line: line() }),
    badLine: (fault, line, written) => ({ fault, line, text: written }),
  });
}

interface Maker<T> {
  readonly value: (cell: Cell, line: () => number) => T;
  readonly badLine?: (fault: string, line: number, text: string) => T;
}

const asCell: Maker<Cell> = { value: (cell) => cell };

type Layout = "lines" | "array" | "records" | undefined;
type Place = "start" | "lines" | "firstItem" | "item" | "end";

async function* readCells<T>(text: Text, notation: Notation, layout: Layout, make: Maker<T>): AsyncGenerator<T[]> {
  let place: Place = layout === "lines" ? "lines" : "start";
  let [rest, line, wanted] = ["", 1, 0];
  for await (const chunk of withEnd(text)) {
    // Waiting for twice as much keeps the reading of one long value linear.
    if ((rest += chunk ?? "").length < wanted && chunk !== undefined) continue;
    const parser = new CellParser(rest, notation);
    const sure = chunk === undefined ? Infinity : rest.length - MARGIN;
    const cells: T[] = [];
    let [done, counted, start] = [0, 0, 0];
    const lineAt = (at = start): number => (line += countLines(rest.slice(counted, (counted = at))));
    while (parser.peek() !== "" || (chunk === undefined && (place === "item" || place === "firstItem"))) {
      try {
        const next: Place = advance(parser, place, layout);
        parser.peek();
        start = parser.at;
        const cell = next === "item" || place === "lines" ? parser.value() : undefined;
        parser.peek();
        if (parser.at > sure) break;
        if (cell !== undefined && (cell !== "$ion_1_0" || notation === "JSON")) cells.push(make.value(cell, lineAt));
        [place, done] = [next, parser.at];
      } catch (error) {
        if (!(error instanceof Unexpected)) throw error;
        if (parser.at > sure) break;
        if (place !== "lines" || !make.badLine) {
          const at = line + countLines(rest.trimEnd().slice(counted, parser.at));
          const advice = notation === "Ion" ? ". If it is in another format, convert it first, as with CsvToIon" : "";
          throw new TaskFailure(`line ${at} is not valid ${notation}: ${error.message}${advice}`);
        }
        const [written = ""] = /^[^\r\n]*/.exec(rest.slice(start)) ?? [];
        if (start + written.length > sure) break;
        cells.push(make.badLine(`is not valid ${notation}: ${error.message}`, lineAt(), written));
        done = parser.at = start + written.length;
      }
    }
    lineAt(done);
    rest = rest.slice(done);
    if (rest.length > MAX_RECORD_LENGTH)
      throw new TaskFailure(`the value that starts on line ${line} is longer than ${MAX_RECORD_LENGTH} characters`);
    wanted = Math.min(2 * rest.length, MAX_RECORD_LENGTH);
    if (cells.length > 0) yield cells;
  }
}

/** Reads up to the next value, if one follows. */
function advance(parser: CellParser, place: Place, layout: Layout): Place {
  if (place === "lines") return place;
  if (place === "end")
    return parser.fail(
      `nothing after the array${layout === "records" ? "" : ". For an array on each line, set newLine: true"}`,
    );
  if (place === "start") {
    // A line such as [1,"a"] is a row of a file without a header.
    const isArray =
      layout !== undefined || /^\[(?:[ \t]*[\r\n{[\]])/.test(parser.text.slice(parser.at, parser.at + 200));
    return isArray && parser.take("[") ? "firstItem" : "lines";
  }
  if (parser.take("]")) return "end";
  if (place === "item" && !parser.take(",")) parser.fail('"," or "]"');
  return "item";
}

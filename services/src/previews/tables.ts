import {
  Budget,
  type Data,
  isDataMap,
  JsonError,
  type Limits,
  parseJson,
  readIon,
  TaskFailure,
  TemplateError,
  toText,
} from "@millrace/core";
import { readCsv } from "@millrace/plugins";

export const [MAX_ROWS, MAX_COLUMNS] = [200, 100];

/** The most lines above a header that are taken for a title. */
const MAX_TITLE_LINES = 5;

/** The text at the start of a file. */
export interface Start {
  readonly text: string;
  /** Whether the file goes on. */
  readonly cut: boolean;
}

export interface Table {
  readonly columns: readonly string[];
  /** Null where a row has no value. */
  readonly rows: readonly (readonly (string | null)[])[];
  readonly cut: boolean;
  readonly note?: string;
}

/** Each of these throws a `TaskFailure` for text that is not in its format. */
export async function csvTable({ text, cut }: Start, delimiter?: string): Promise<Table> {
  const filled = (record: readonly string[]): string[] => record.filter((cell) => cell.trim() !== "");
  const records: string[][] = [];
  try {
    for await (const record of readCsv([wholeLines({ text, cut })], delimiter))
      if (filled(record).length > 0 && records.push(record) > MAX_ROWS + MAX_TITLE_LINES + 1) break;
  } catch (error) {
    // The cut may fall inside a quote.
    if (!cut || records.length < 2 || !(error instanceof TaskFailure)) throw error;
  }
  const width = Math.max(0, ...records.map(({ length }) => length));
  // A spreadsheet pads a title with empty cells. Of two columns, the first often has no name.
  const isTitle = (record: string[]): boolean =>
    filled(record).length === 1 && record[0] !== "" && (width > 2 || record.length < width);
  const first = records.findIndex((record) => !isTitle(record));
  const title = records.splice(0, first > MAX_TITLE_LINES ? 0 : first).flatMap(filled);
  const [header = [], ...rows] = records;
  const places = Array.from({ length: Math.min(width, MAX_COLUMNS) }, (_, index) => index);
  return {
    columns: places.map((index) => header[index] ?? ""),
    rows: rows.slice(0, MAX_ROWS).map((row) => places.map((index) => row[index] ?? null)),
    cut: cut || rows.length > MAX_ROWS || width > MAX_COLUMNS,
    note: title.length > 0 ? `Above the header: ${title.join(" · ")}` : undefined,
  };
}

export function ionTable(start: Start, limits: Limits): Table {
  const values: Data[] = [];
  try {
    for (const value of readIon(wholeLines(start), new Budget(limits))) if (values.push(value) > MAX_ROWS) break;
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    // The cut may fall inside a value of several lines.
    if (!start.cut || values.length === 0) throw new TaskFailure(error.message);
  }
  return tableOf(values, start.cut);
}

export function jsonLinesTable(start: Start): Table {
  const values: Data[] = [];
  for (const [index, line] of wholeLines(start)
    .split(/\r\n|\n|\r/)
    .entries()) {
    try {
      if (line.trim() !== "" && values.push(parseJson(line)) > MAX_ROWS) break;
    } catch (error) {
      throw error instanceof JsonError ? new TaskFailure(`line ${index + 1} is ${error.message}`) : error;
    }
  }
  return tableOf(values, start.cut);
}

/** Half a line would show a wrong value as if it were whole. */
function wholeLines({ text, cut }: Start): string {
  if (!cut) return text;
  const end = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r"));
  if (end < 0) throw new TaskFailure("its first line is longer than a preview");
  return text.slice(0, end + 1);
}

function tableOf(values: readonly Data[], cut: boolean): Table {
  const maps = values.slice(0, MAX_ROWS).map((value) => (isDataMap(value) ? value : new Map([["value", value]])));
  const names = [...new Set(maps.flatMap((map) => [...map.keys()]))];
  const columns = names.slice(0, MAX_COLUMNS);
  const cell = (value: Data = null): string | null => (value === null ? null : toText(value));
  return {
    columns,
    rows: maps.map((map) => columns.map((name) => cell(map.get(name)))),
    cut: cut || values.length > MAX_ROWS || names.length > MAX_COLUMNS,
  };
}

import { didYouMean, TaskFailure } from "@millrace/core";
import { readCsvTable, type TableRecord } from "../../../files/csv-table.ts";
import type { Shortcut } from "../../../files/csv.ts";
import type { Text } from "../../../files/text-stream.ts";
import { Mismatch } from "../columns/value.ts";
import type { Columns } from "../columns/vector.ts";
import { quoted } from "../quoted.ts";
import { CsvColumns, NULL_TEXT } from "./csv-columns.ts";
import type { FileReading } from "./reading.ts";
import type { Column } from "./schema.ts";

const advice = {
  delimiter: "delimiter",
  strayQuote: "Double each quote inside a field",
  unnamed: "Name the column, or set headerLine if that is a title",
};

export async function* readCsvFile(text: Text, { meta, columns, log, refuse }: FileReading): AsyncGenerator<Columns> {
  let table: CsvColumns | undefined;
  const { delimiter, csvHeader: header, headerLine } = meta;
  const shortcut: Shortcut = (lines, found) => table?.addLines(lines, found) ?? { end: 0, lines: 0 };
  const options = { delimiter, header, headerLine, nullText: NULL_TEXT, onBadLines: "KEEP", advice, shortcut } as const;
  for await (const { names, records } of readCsvTable(text, options, log)) {
    if (names) table ??= byName(names, columns);
    for (const record of records) {
      table ??= byPlace(columns ?? record.cells.map((_, at) => textColumn(`col_${at}`)));
      const problem = add(table, record, header ? undefined : columns ? "the schema" : "the first record");
      if (problem) await refuse(problem, JSON.stringify(record.cells));
    }
    yield* table?.ready.splice(0) ?? [];
  }
  table?.flush();
  yield* table?.ready ?? [];
}

/** What is wrong with the record, if it was not added. `model` is what gave the width, if no header did. */
function add(table: CsvColumns, { line, cells, fault }: TableRecord, model?: string): string | undefined {
  if (fault) return `line ${line} ${fault}`;
  if (model && cells.length !== table.width)
    return `line ${line} has ${cells.length} fields, and ${model} has ${table.width}. Check its quotes and delimiter`;
  try {
    table.add(cells);
    return undefined;
  } catch (error) {
    if (error instanceof Mismatch) return `line ${line}, ${error.message}`;
    throw error;
  }
}

const textColumn = (name: string): Column => ({ field: { name, type: { kind: "string" } } });
const byPlace = (columns: readonly Column[]): CsvColumns => new CsvColumns(columns, columns);

/** As in SQL, case matters only where it tells two names apart. */
function byName(names: readonly string[], columns: readonly Column[] | undefined): CsvColumns {
  if (!columns) return byPlace(names.map(textColumn));
  const places = names.map((name) => columns.find(({ field }) => field.name === name));
  const folded = (name: string): string => name.normalize().toLowerCase();
  for (const column of columns.filter((one) => !places.includes(one))) {
    const { name } = column.field;
    const at = names.findIndex((other, place) => !places[place] && folded(other) === folded(name));
    if (at >= 0) places[at] = column;
    else if (column.fallback === undefined) {
      const remedy = places.some(Boolean) ? didYouMean(name, names) : " If it has no header, set csvHeader: false.";
      throw new TaskFailure(
        `the header has no column "${name}", but has ${quoted(JSON.stringify(names), 300)}.${remedy}`,
      );
    }
  }
  return new CsvColumns(columns, places);
}

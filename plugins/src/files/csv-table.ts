import { type Log, TaskFailure } from "@millrace/core";
import { type CsvRecord, type CsvSyntax, readCsvRecords } from "./csv.ts";
import { columnNames, commonest, extentOf, HEAD_ROWS, isSetApart, titleRows, withHead } from "./header.ts";
import type { Text } from "./text-stream.ts";

const MAX_WARNINGS = 20;

/** What to do about a fault, in the words of the task's own properties. */
const ADVICE = {
  delimiter: "fieldSeparator",
  strayQuote: "Double each quote inside a field, or set allowExtraCharsAfterClosingQuote",
  unnamed: "Set headerLine if that is a title, or else onEmptyHeader",
};

export interface CsvOptions extends CsvSyntax {
  readonly advice?: typeof ADVICE;
  readonly header?: boolean;
  readonly headerLine?: number;
  readonly skipRows?: number;
  readonly skipEmptyRows?: boolean;
  /** `KEEP` gives them among the records, each with its `fault`. */
  readonly onBadLines?: "ERROR" | "WARN" | "SKIP" | "KEEP";
  readonly onEmptyHeader?: "DROP" | "RENAME";
  readonly allowExtraCharsAfterClosingQuote?: boolean;
  readonly maxFieldSize?: number;
}

export type TableRecord = CsvRecord & { readonly fault?: string };

export interface CsvBatch {
  /** The same for every batch, and absent without a header. A record may have more cells, which are to be ignored. */
  readonly names?: readonly string[];
  readonly records: readonly TableRecord[];
}

interface Header {
  readonly line: number;
  readonly names: readonly string[];
  /** The numbers of cells that a record may have. */
  readonly widths: readonly number[];
  readonly linesAbove: number;
}

/** The rows of a CSV file as people save it, without its title, header and blank rows. */
export async function* readCsvTable(text: Text, options: CsvOptions, log: Log): AsyncGenerator<CsvBatch> {
  const { onBadLines = "ERROR", skipEmptyRows = true, headerLine = 0 } = options;
  let header: Header | undefined;
  let [toSkip, bad] = [options.skipRows ?? 0, 0];
  const counts = ({ blank, line }: CsvRecord): boolean => !blank && line >= headerLine;
  for await (const batch of withHead(readCsvRecords(text, options), counts)) {
    if (options.header !== false && !header) {
      header = findHeader(batch.filter(counts).slice(0, HEAD_ROWS), options, log);
      if (!header) continue;
      toSkip -= header.linesAbove;
    }
    const records: TableRecord[] = [];
    for (const record of batch) {
      if (record.line <= (header?.line ?? 0) || toSkip-- > 0 || (record.blank && skipEmptyRows)) continue;
      const fault = record.blank ? undefined : faultOf(record, header, options);
      if (fault === undefined) records.push(record);
      else if (onBadLines === "KEEP") records.push({ ...record, fault });
      else if (onBadLines === "ERROR")
        throw new TaskFailure(`line ${record.line} ${fault}. To leave such lines out, set onBadLines: WARN`);
      else if (++bad <= MAX_WARNINGS && onBadLines === "WARN")
        log("WARN", `Left out line ${record.line}, which ${fault}.`);
    }
    yield { names: header?.names, records };
  }
  if (bad > 0) log(onBadLines === "WARN" ? "WARN" : "INFO", `Bad lines left out: ${bad}.`);
}

function findHeader(head: readonly CsvRecord[], options: CsvOptions, log: Log): Header | undefined {
  const titles = options.headerLine === undefined ? titleRows(head) : 0;
  const [header, ...rows] = head.slice(titles);
  if (!header) return undefined;
  const { line, cells } = header;
  const { delimiter } = options.advice ?? ADVICE;
  if (titles > 0)
    log("WARN", `Took line ${line} for the header, and what is above it for a title. Set headerLine to choose.`);
  else if (options.headerLine === undefined && isSetApart(header, rows))
    log("WARN", `Took line ${line} for the header, though a blank line follows it. If it is a title, set headerLine.`);
  if (header.strayQuote && !options.allowExtraCharsAfterClosingQuote)
    throw new TaskFailure(`line ${line} has text after a closing quote. Is ${delimiter} right?`);
  if (cells.length === 1 && /[,;\t]/.test(cells[0] ?? ""))
    log("WARN", `The header on line ${line} has only one column. Is ${delimiter} right?`);
  const names = columnNames(options.onEmptyHeader === "RENAME" ? cells : cells.slice(0, extentOf(cells) || 1), log);
  // Separators at the end are taken only where they are the rule: in one row, they show that its cells have shifted.
  const usual = commonest(rows.filter((row) => extentOf(row.cells) <= names.length).map((row) => row.cells.length));
  const widths = [cells.length, names.length, Math.max(usual, names.length)];
  return { line, names, widths, linesAbove: titles > 0 ? line - 1 : 0 };
}

function faultOf(
  { cells, strayQuote }: CsvRecord,
  header: Header | undefined,
  options: CsvOptions,
): string | undefined {
  const { maxFieldSize, advice = ADVICE } = options;
  if (strayQuote && !options.allowExtraCharsAfterClosingQuote)
    return `has text after a closing quote. ${advice.strayQuote}`;
  if (maxFieldSize !== undefined && cells.some((cell) => (cell?.length ?? 0) > maxFieldSize))
    return `has a field longer than maxFieldSize, ${maxFieldSize}`;
  if (!header || cells.length === header.names.length) return undefined;
  const where = `the header on line ${header.line}`;
  if (!header.widths.includes(cells.length))
    return `has ${cells.length} fields, and ${where} has ${header.names.length}. Check its quotes, ${advice.delimiter} and headerLine`;
  if (extentOf(cells) <= header.names.length || options.onEmptyHeader === "DROP") return undefined;
  return `has a value in column ${extentOf(cells)}, which ${where} does not name. ${advice.unnamed}`;
}

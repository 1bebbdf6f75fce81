import { TaskFailure } from "@millrace/core";
import { HEAD_ROWS, titleRows } from "./header.ts";
import { countLines, MAX_RECORD_LENGTH, type Text, withEnd } from "./text-stream.ts";

const [SAMPLE_LENGTH, SAMPLE_RECORDS] = [64 * 1024, 50];

/** The first wins a tie: commas also stand in numbers and in prose. */
const DELIMITERS = ["\t", ";", ",", "|"];

/** Excel takes such a first line for the name of the delimiter. */
const DECLARATION = /^"?sep=(.)"?[,;\t]*(?:\r\n|\n|\r)/i;
const [LF, CR] = [10, 13];

export interface CsvSyntax {
  /** Without one, the start of the text decides. */
  readonly delimiter?: string;
  readonly quote?: string;
  /** A cell that is this text, without quotes, is null. */
  readonly nullText?: string;
  readonly maxLength?: number;
  /** A space after a delimiter is part of it. By default, it is if every delimiter of the header has one. */
  readonly spaced?: boolean;
  readonly shortcut?: Shortcut;
}

/**
 * Takes plain records, each a whole line, from the start of the text, without their being made into cells. It is
 * called once the records before them have been used.
 */
export type Shortcut = (text: string, delimiter: string) => { readonly end: number; readonly lines: number };

export interface CsvRecord {
  /** The line that it starts on, from 1. */
  readonly line: number;
  /** Every cell stays text, so `007` keeps its zeros. */
  readonly cells: (string | null)[];
  /** It has nothing but delimiters and space. */
  readonly blank: boolean;
  /** Text follows a closing quote, and has been added to the cell. */
  readonly strayQuote: boolean;
}

/** The records of CSV text that are not empty lines, one by one, with the header among them. */
export async function* readCsv(text: Text, delimiter?: string): AsyncGenerator<string[]> {
  for await (const records of readCsvRecords(text, { delimiter }))
    for (const { cells, blank } of records) if (!blank || cells.length > 1) yield cells.map((cell) => cell ?? "");
}

/** All the records of text such as `readText` gives, some at a time. A fault is thrown after the records before it. */
export async function* readCsvRecords(text: Text, syntax: CsvSyntax = {}): AsyncGenerator<CsvRecord[]> {
  const { maxLength = MAX_RECORD_LENGTH } = syntax;
  let [rest, line, count, wanted] = ["", 1, 0, SAMPLE_LENGTH];
  let delimiter: string | undefined;
  for await (const chunk of withEnd(text)) {
    // Waiting for twice as much keeps the reading of one long record linear.
    if ((rest += chunk ?? "").length < wanted && chunk !== undefined) continue;
    if (delimiter === undefined) {
      const [declaration = "", declared] = DECLARATION.exec(rest) ?? [];
      if (declared) [rest, line] = [rest.slice(declaration.length), 2];
      delimiter = declared ?? syntax.delimiter ?? guessDelimiter(rest.slice(0, SAMPLE_LENGTH), syntax);
      syntax = { spaced: isSpaced(rest.slice(0, SAMPLE_LENGTH), delimiter, syntax), ...syntax };
    }
    const taken = syntax.spaced ? undefined : syntax.shortcut?.(rest, delimiter);
    if (taken) [rest, line, count] = [rest.slice(taken.end), line + taken.lines, count + taken.lines];
    const found = scan(
      chunk === undefined && /[^\r\n]/.test(rest.slice(-1)) ? `${rest}\n` : rest,
      line,
      delimiter,
      syntax,
      chunk === undefined,
    );
    [rest, line, count] = [rest.slice(found.end), found.line, count + found.records.length];
    if (found.records.length > 0 || taken?.lines) yield found.records;
    const fault = `record ${count + 1} is not valid CSV`;
    if (chunk === undefined && rest !== "") throw new TaskFailure(`${fault}: a quote on line ${line} is never closed`);
    if (rest.length > maxLength)
      throw new TaskFailure(
        `${fault}: it starts on line ${line} and is longer than ${maxLength} characters. Is a quote left open?`,
      );
    wanted = Math.min(2 * rest.length, maxLength);
  }
}

/** The one that gives the most records the same number of cells. */
function guessDelimiter(sample: string, syntax: CsvSyntax): string {
  let best = { delimiter: ",", agreeing: 0 };
  for (const delimiter of DELIMITERS) {
    const widths = new Map<number, number>();
    const records = scan(`${sample}\n`, 1, delimiter, syntax, true).records.filter(({ blank }) => !blank);
    for (const { cells, strayQuote } of records.slice(0, SAMPLE_RECORDS))
      if (cells.length > 1 && !strayQuote) widths.set(cells.length, (widths.get(cells.length) ?? 0) + 1);
    const agreeing = Math.max(0, ...widths.values());
    if (agreeing > best.agreeing) best = { delimiter, agreeing };
  }
  return best.delimiter;
}

function isSpaced(sample: string, delimiter: string, { quote = '"' }: CsvSyntax): boolean {
  const { records } = scan(`${sample}\n`, 1, delimiter, { quote }, true);
  const rows = records.filter(({ blank }) => !blank).slice(0, HEAD_ROWS);
  const first = sample.split(/\r\r\n|\r\n|\r|\n/)[(rows[titleRows(rows)]?.line ?? 1) - 1] ?? "";
  const outsideQuotes = first.split(quote).filter((_, index) => index % 2 === 0);
  const [, ...others] = outsideQuotes.join(quote).split(delimiter);
  return others.length > 0 && others.every((cell) => /^ \S/.test(cell));
}

/** The records that end in the text, and the place and line after them. */
function scan(
  text: string,
  firstLine: number,
  delimiter: string,
  { quote = '"', nullText, spaced }: CsvSyntax,
  isLast: boolean,
): { records: CsvRecord[]; end: number; line: number } {
  const [delimiterCode, quoteCode, { length }] = [delimiter.charCodeAt(0), quote.charCodeAt(0), text];
  const found = { records: [] as CsvRecord[], end: 0, line: firstLine };
  for (let at = 0; at < length; found.end = at) {
    const record = { line: found.line, cells: [] as (string | null)[], blank: true, strayQuote: false };
    let [code, breaks] = [0, 1];
    do {
      let quoted: string | undefined;
      if (spaced && code === delimiterCode && text[at] === " ") at++;
      if (text.charCodeAt(at) === quoteCode) {
        let close = text.indexOf(quote, at + 1);
        while (close >= 0 && text.charCodeAt(close + 1) === quoteCode) close = text.indexOf(quote, close + 2);
        if (close < 0) return found;
        quoted = text.slice(at + 1, close).replaceAll(quote + quote, () => quote);
        breaks += countLines(quoted);
        at = close + 1;
      }
      const start = at;
      while (at < length && (code = text.charCodeAt(at)) !== delimiterCode && code !== LF && code !== CR) at++;
      if (at === length) return found;
      const bare = text.slice(start, at++);
      if (record.blank) record.blank = quoted === undefined && bare.trim() === "";
      if (quoted === undefined) record.cells.push(bare === nullText ? null : bare);
      else if (bare.trim() === "") record.cells.push(quoted);
      else {
        record.cells.push(quoted + bare);
        record.strayQuote = true;
      }
    } while (code === delimiterCode);
    if (code === CR && at + 1 >= length && !isLast) return found;
    // A program on Windows that adds a carriage return of its own ends its lines with two.
    if (code === CR && text.startsWith("\r\n", at)) at++;
    if (code === CR && text.charCodeAt(at) === LF) at++;
    found.records.push(record);
    found.line += breaks;
  }
  return found;
}

import type { Cell } from "../sql/driver.ts";
import { cellText } from "./cell-text.ts";

const FORMULA = /^(?![+-]\d+(?:[.,]\d+)?$)(?:[\t\r]|\s*[=+\-@])/;

export interface CsvStyle {
  readonly fieldSeparator: string;
  readonly textDelimiter: string;
  readonly lineDelimiter: string;
  readonly alwaysDelimitText?: boolean;
  readonly escapeFormulas?: boolean;
}

/** Gives what prints a row as a line of CSV, with its ending. */
export function csvPrinter(style: CsvStyle, timestamp?: (text: string) => string): (cells: readonly Cell[]) => string {
  const { fieldSeparator, textDelimiter: quote, lineDelimiter, alwaysDelimitText, escapeFormulas } = style;
  const field = (cell: Cell): string => {
    let text = cellText(cell, timestamp);
    if (escapeFormulas && typeof cell === "string" && FORMULA.test(text)) text = `'${text}`;
    // Other usual separators are quoted too, so that a reader who has to guess is not misled.
    const isPlain = !text.includes(fieldSeparator) && !text.includes(quote) && !/[\r\n,;\t|]|^ |^\\N$/.test(text);
    return isPlain && !alwaysDelimitText ? text : quote + text.replaceAll(quote, () => quote + quote) + quote;
  };
  return (cells) => {
    const fields = cells.map(field);
    // Quotes tell a row of empty values from a blank line.
    if (fields.every((text) => text.trim() === "")) fields[0] = quote + (fields[0] ?? "") + quote;
    return fields.join(fieldSeparator) + lineDelimiter;
  };
}

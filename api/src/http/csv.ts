export const CSV_TYPE = "text/csv; charset=utf-8";

/** The byte-order mark tells Excel that the file is UTF-8. */
export function csvHeader(columns: readonly string[]): string {
  return `\uFEFF${columns.join(",")}\n`;
}

/** A spreadsheet would run a cell that starts like a formula, so that one gets an apostrophe before it. */
export function csvLine(cells: readonly string[]): string {
  return cells.map((cell) => `"${cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`).join(",");
}

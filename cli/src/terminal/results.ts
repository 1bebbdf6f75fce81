import { printJson, toData } from "@millrace/core";
import type { JsonOption } from "../groups/registry.ts";
import { type Output, printable } from "./output.ts";

/** Prints a command's result: `value` for `--json`, and otherwise the lines. `Data` inside it keeps its exact numbers. */
export function printResult(output: Output, { json }: JsonOption, value: unknown, lines: readonly string[]): void {
  if (json) output.json(printJson(toData(value)));
  else for (const line of lines) output.line(printable(line));
}

/** Text that must not pass for a line of its own. */
export function oneLine(text: string): string {
  return printable(text).replace(/[\t\n]+/g, " ");
}

/** Lines in columns. */
export function table(heads: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const cells = [heads, ...rows].map((row) => row.map(oneLine));
  const widths = heads.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

import type { KeyboardEvent } from "react";

const STEPS: Partial<Record<string, [rows: number, columns: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** Arrow keys go to the next link in a table, over any empty cells. */
export function moveFocus(event: KeyboardEvent<HTMLTableElement>): void {
  const cell = (event.target as HTMLElement).closest<HTMLTableCellElement>("td, th");
  const step = STEPS[event.key];
  if (!cell || !step || event.altKey || event.metaKey) return;
  event.preventDefault();
  let [row, column] = [cell.closest("tr")?.rowIndex ?? 0, cell.cellIndex];
  for (;;) {
    const next = event.currentTarget.rows[(row += step[0])]?.cells[(column += step[1])];
    const link = next?.querySelector("a");
    link?.focus();
    if (link || !next) return;
  }
}

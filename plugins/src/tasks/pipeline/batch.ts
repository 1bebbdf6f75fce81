import type { Cell } from "../sql/driver.ts";
import { rowsOf } from "./columns/to-rows.ts";
import type { Columns } from "./columns/vector.ts";

/** Records that move together. It never changes, since it may go to several stages and be delivered again. */
export interface Batch {
  readonly size: number;
  /** A record is a cell, nearly always a map. */
  rows(): Promise<readonly Cell[]>;
  /** The same records, if they are held in columns. A stage that can use these spares the making of rows. */
  columns?(): Promise<Columns>;
}

export function batchOf(rows: readonly Cell[]): Batch {
  return { size: rows.length, rows: () => Promise.resolve(rows) };
}

export function batchOfColumns(columns: Columns): Batch {
  return {
    size: columns.size,
    rows: () => Promise.resolve().then(() => rowsOf(columns)),
    columns: () => Promise.resolve(columns),
  };
}

/** The records from `from` up to, and without, `to`. */
export function sliceOf(batch: Batch, from: number, to: number): Batch {
  if (from === 0 && to === batch.size) return batch;
  const rows = async (): Promise<readonly Cell[]> =>
    batch.columns ? rowsOf(await batch.columns(), from, to) : (await batch.rows()).slice(from, to);
  return { size: to - from, rows };
}

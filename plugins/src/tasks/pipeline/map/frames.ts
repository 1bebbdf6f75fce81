import type { Batch } from "../batch.ts";
import { decodeArrow, encodeArrow } from "../columns/arrow.ts";
import { columnsOf } from "../columns/from-rows.ts";
import type { SqlField } from "../columns/sql-type.ts";
import { rowsOf } from "../columns/to-rows.ts";
import type { Columns } from "../columns/vector.ts";
import type { Frame } from "./messages.ts";
import type { Stored } from "./spool.ts";

/** `expected` are the columns that the stages before this one declare, which rows have lost the types of. */
export async function columnsOfBatch(batch: Batch, expected: readonly SqlField[]): Promise<Columns> {
  return batch.columns ? batch.columns() : columnsOf(await batch.rows(), expected);
}

export function frameOf(columns: Columns, from = 0, to = columns.size): Frame {
  const part = to - from === columns.size ? columns : columnsOf(rowsOf(columns, from, to), columns.fields);
  return { size: part.size, fields: part.fields, arrow: encodeArrow(part) };
}

/** A batch that takes no memory until it is read. */
export function storedBatch(size: number, fields: readonly SqlField[], read: Stored): Required<Batch> {
  const columns = async (): Promise<Columns> => decodeArrow(await read(), fields);
  return { size, columns, rows: async () => rowsOf(await columns()) };
}

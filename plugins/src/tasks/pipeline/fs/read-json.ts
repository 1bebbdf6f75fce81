import { readJsonRecords } from "../../../files/cell-stream.ts";
import { type Text, withEnd } from "../../../files/text-stream.ts";
import { exactJson } from "../../serdes/cell-text.ts";
import { Mismatch, type Value } from "../columns/value.ts";
import type { Entries, FileReading, Records } from "./reading.ts";
import { transposed, valuesOf } from "./typed-rows.ts";

/** Each is of about 64 KB. */
const CHUNKS_IN_BATCH = 8;

export async function* readJsonFile(text: Text, { columns, log, refuse }: FileReading): AsyncGenerator<Records> {
  const [rows, typed] = [[] as Entries[], [] as Value[][]];
  const unseen = new Set(columns?.flatMap(({ field, fallback }) => (fallback === undefined ? [field.name] : [])));
  let [chunks, number, lastLine] = [0, 0, 0];
  for await (const records of withEnd(readJsonRecords(text))) {
    for (const record of records ?? []) {
      number++;
      // A whole array is often on one line.
      const place = `line ${record.line}${record.line === lastLine ? ` (record ${number})` : ""}`;
      lastLine = record.line;
      if ("fault" in record) {
        await refuse(`${place} ${record.fault}`, record.text);
        continue;
      }
      const { cell } = record;
      if (typeof cell !== "object" || cell?.kind !== "map") {
        await refuse(`${place} is not an object, which a record must be`, exactJson(cell));
        continue;
      }
      if (unseen.size > 0) for (const [name] of cell.entries) unseen.delete(name);
      try {
        if (columns) typed.push(valuesOf(cell.entries, columns));
        else rows.push(cell.entries);
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        await refuse(`${place}, ${error.message}`, exactJson(cell));
      }
    }
    if ((records && ++chunks % CHUNKS_IN_BATCH !== 0) || rows.length + typed.length === 0) continue;
    yield columns ? transposed(typed.splice(0), columns) : rows.splice(0);
  }
  if (number > 0 && unseen.size > 0)
    log("WARN", `No record has ${[...unseen].map((name) => `"${name}"`).join(" or ")}, which the schema names.`);
}

import { type Abilities, type Data, isDataList, isDataMap, TaskFailure } from "@millrace/core";
import { openInFolder } from "../../../files/folder.ts";
import { bytesOf, readRows } from "../../../files/rows.ts";
import { untilAborted } from "../../../files/staging.ts";
import { OwnFiles } from "../../scripts/own-files.ts";
import type { Cell, Driver, Row } from "../driver.ts";
import { type DatabaseProperties, prepareDatabase } from "./database.ts";
import { runProgram } from "./program.ts";

/** Flows install these out of habit, and DuckDB would download them though they are built in. */
const NEEDLESS = /^(INSTALL|LOAD)\s+(['"]?)(json|parquet|icu)\2$/i;

export const duckdbDriver: Driver<DatabaseProperties> = {
  placeholder: (position) => `$${position}`,

  async query(request, read, properties, abilities) {
    const own = new OwnFiles(await abilities.workingDir());
    const rowsFile = own.path("duckdb/rows.jsonl");
    // An earlier task that shared the folder may have left anything under that name.
    await own.remove();
    try {
      const database = await prepareDatabase(properties, own, abilities);
      const statements = request.statements
        .filter(({ text }) => !NEEDLESS.test(text))
        .map(({ text, values }) => ({ text, values: values.map(toCell) }));
      await runProgram({ ...request, statements, database, rowsFile }, own, abilities);

      const written = await openInFolder(own.workingDir, rowsFile);
      if (written.size > 0) await read(rowsOf(written.body, abilities));
      if (!properties.outputDbFile) return {};
      const { body } = await openInFolder(own.workingDir, database);
      const { uri } = await abilities.files.save("database.duckdb", untilAborted(body, abilities.signal));
      return { databaseUri: uri };
    } finally {
      await own.remove();
    }
  },
};

/** The file has the columns' names on its first line, and then the cells of one row on each. */
async function* rowsOf(body: AsyncIterable<Uint8Array>, { signal }: Abilities): AsyncGenerator<Row[]> {
  let names: string[] | undefined;
  for await (const lines of readRows(untilAborted(body, signal))) {
    const rows: Row[] = [];
    for (const line of lines) {
      const cells = JSON.parse(bytesOf(line).toString()) as Cell[] | "cut";
      if (cells === "cut") throw new TaskFailure("the rows are too large for a task's outputs. Use fetchType: STORE");
      if (names) rows.push(names.map((name, index) => [name, cells[index] ?? null]));
      else names = cells as string[];
    }
    yield rows;
  }
}

function toCell(value: Data): Cell {
  if (typeof value === "bigint") return { kind: "integer", text: String(value) };
  if (typeof value === "number") return { kind: "float", text: String(value) };
  if (isDataList(value)) return { kind: "list", items: value.map(toCell) };
  if (isDataMap(value)) return { kind: "map", entries: [...value].map(([name, item]) => [name, toCell(item)]) };
  return value;
}

import { type Abilities, type DataMap, printJson, TaskFailure } from "@millrace/core";
import { rowToData, rowToIon } from "./cells.ts";
import type { Driver, Row } from "./driver.ts";
import type { QueryOutputs, QueryProperties } from "./properties.ts";
import { readStatements } from "./statements.ts";

type Rows = AsyncIterable<readonly Row[]>;

interface Fetching {
  readonly maxRows?: number;
  readonly maxBytes?: number;
  readonly read: (rows: Rows, abilities: Abilities) => Promise<QueryOutputs>;
}

/** The Query task of every database. `sql` sees `variables` besides the flow's. */
export async function runQuery<Properties>(
  driver: Driver<Properties>,
  properties: Properties & QueryProperties,
  variables: DataMap,
  abilities: Abilities,
): Promise<QueryOutputs & { databaseUri?: string }> {
  const sql = await abilities.render(properties.sql, variables);
  const statements = readStatements(sql, properties.parameters ?? new Map(), (at) => driver.placeholder(at));
  if (statements.length === 0) throw new TaskFailure('"sql" has no statement');

  const { read, ...bounds } = fetchingOf(properties, abilities);
  const fetched: QueryOutputs = {};
  const request = { statements, timeZone: properties.timeZoneId, ...bounds };
  const keep = async (rows: Rows): Promise<void> => void Object.assign(fetched, await read(rows, abilities));
  const own = await driver.query(request, keep, properties, abilities);
  if (fetched.size === undefined && bounds.maxRows !== 0) {
    abilities.log("WARN", "There are no rows to fetch, because the last statement is not a query.");
  }
  return { ...fetched, ...own };
}

function fetchingOf({ fetch, fetchOne, store, fetchType }: QueryProperties, { outputLimit }: Abilities): Fetching {
  switch (fetch ? "FETCH" : fetchOne ? "FETCH_ONE" : store ? "STORE" : fetchType) {
    case "FETCH":
      return { maxBytes: outputLimit.bytes, read: fetchAll };
    case "FETCH_ONE":
      return { maxRows: 1, read: fetchFirst };
    case "STORE":
      return { read: storeAll };
    case "NONE":
      return { maxRows: 0, read: () => Promise.resolve({}) };
  }
}

async function fetchAll(batches: Rows, { outputLimit }: Abilities): Promise<QueryOutputs> {
  const rows: DataMap[] = [];
  let bytes = 0;
  for await (const batch of batches) {
    for (const row of batch.map(rowToData)) {
      bytes += Buffer.byteLength(printJson(row)) + 1;
      if (bytes > outputLimit.bytes) {
        throw new TaskFailure(
          `the rows are too large for a task's outputs: ${outputLimit.description}. Use fetchType: STORE`,
        );
      }
      rows.push(row);
    }
  }
  return { rows, size: rows.length };
}

async function fetchFirst(batches: Rows): Promise<QueryOutputs> {
  for await (const [row] of batches) if (row) return { row: rowToData(row), size: 1 };
  return { size: 0 };
}

async function storeAll(batches: Rows, { files }: Abilities): Promise<QueryOutputs> {
  let size = 0;
  async function* lines(): AsyncGenerator<Uint8Array> {
    for await (const batch of batches) {
      size += batch.length;
      yield Buffer.from(batch.map((row) => `${rowToIon(row)}\n`).join(""));
    }
  }
  const { uri } = await files.save("rows.ion", lines());
  return { uri, size };
}

import { type Abilities, type DataMap, printJson, TaskFailure } from "@millrace/core";
import { rowToData } from "./cells.ts";
import type { Reader, ResultSet } from "./driver.ts";
import { ionWriter } from "./ion.ts";
import type { FetchType, QueryOutputs } from "./properties.ts";

export type FetchAbilities = Pick<Abilities, "log" | "outputLimit"> & {
  readonly files: Pick<Abilities["files"], "save">;
};

/** Makes an output of each result set that it reads. */
export class Fetcher implements Reader {
  readonly outputs: QueryOutputs[] = [];
  readonly maxRows: number | undefined;
  private bytes = 0;

  constructor(
    private readonly fetchType: FetchType,
    private readonly abilities: FetchAbilities,
  ) {
    this.maxRows = fetchType === "NONE" ? 0 : fetchType === "FETCH_ONE" ? 1 : undefined;
  }

  async read(result: ResultSet): Promise<void> {
    if (this.fetchType === "NONE") return void this.outputs.push({});
    const names = result.columns.map(({ name }) => name);
    for (const name of new Set(names.filter((name, index) => names.indexOf(name) < index))) {
      this.abilities.log("WARN", `Several columns are named "${name}", and only the last is kept. Name them with AS.`);
    }
    if (this.fetchType === "STORE") return void this.outputs.push(await storeRows(result, this.abilities));
    const rows = await this.fetch(result);
    const [row] = rows;
    this.outputs.push({ ...(this.fetchType === "FETCH" ? { rows } : row && { row }), size: rows.length });
  }

  private async fetch({ columns, batches }: ResultSet): Promise<DataMap[]> {
    const { outputLimit } = this.abilities;
    const rows: DataMap[] = [];
    for await (const batch of batches) {
      for (const cells of batch) {
        const row = rowToData(columns, cells);
        if ((this.bytes += Buffer.byteLength(printJson(row)) + 1) > outputLimit.bytes) {
          throw new TaskFailure(
            `the rows are too large for a task's outputs: ${outputLimit.description}. Use fetchType: STORE`,
          );
        }
        if (rows.push(row) === this.maxRows) return rows;
      }
    }
    return rows;
  }
}

/** Streams a result set into an Ion file. */
async function storeRows(
  { columns, batches }: ResultSet,
  { files }: Pick<FetchAbilities, "files">,
): Promise<{ uri: string; size: number }> {
  const write = ionWriter(columns);
  let size = 0;
  async function* lines(): AsyncGenerator<Uint8Array> {
    for await (const batch of batches) {
      size += batch.length;
      yield Buffer.from(write(batch));
    }
  }
  const { uri } = await files.save("rows.ion", lines());
  return { uri, size };
}

// Runs one task's statements. It is a process of its own, and plain JavaScript so that it runs without being built.
import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { DuckDBInstance, ResultReturnType, StatementType } from "@duckdb/node-api";
import { cellReader } from "./cells.js";
import { toParameter } from "./parameters.js";

/** A cell here takes up to this many times the room of the same value in a task's outputs. */
const MAX_GROWTH = 20;
const MAX_REPEATED_BYTES = 500_000_000;

const job = JSON.parse(readFileSync(process.argv[2], "utf8"));
const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

const CONFINEMENT = [
  // DuckDB would size itself by the machine, and not by the sandbox.
  "memory_limit = '1GB'",
  "autoinstall_known_extensions = false",
  "autoload_known_extensions = false",
  "allow_community_extensions = false",
  `allowed_directories = [${quoted(process.cwd())}]`,
  "enable_external_access = false",
  "lock_configuration = true",
];

async function runAll(connection) {
  const settings = [`TimeZone = ${quoted(job.timeZone)}`, ...(job.isConfined ? CONFINEMENT : [])];
  for (const setting of settings) await connection.run(`SET ${setting}`);
  writeFileSync(job.rowsFile, "");
  for (const statement of job.statements) {
    // DuckDB makes several statements of some, such as PIVOT.
    const parts = await connection.extractStatements(statement.text);
    for (let part = 0; part < parts.count; part++) {
      const prepared = await parts.prepare(part);
      for (let index = 1; index <= prepared.parameterCount; index++) {
        const cell = statement.values[Number(prepared.parameterName(index)) - 1];
        if (cell !== undefined) prepared.bindValue(index, ...toParameter(cell));
      }
      const isLast = statement === job.statements.at(-1) && part === parts.count - 1;
      if (isLast && job.maxRows !== 0) await writeRows(prepared);
      else await prepared.run();
    }
  }
}

async function writeRows(prepared) {
  const result = await prepared.stream();
  if (result.returnType !== ResultReturnType.QUERY_RESULT) return;
  const toCell = cellReader(job.timeZone);
  const types = result.columnTypes();
  writeFileSync(job.rowsFile, `${JSON.stringify(result.deduplicatedColumnNames())}\n`);
  let [rowsLeft, room] = [job.maxRows ?? Infinity, (job.maxBytes ?? Infinity) * MAX_GROWTH];
  for await (const chunk of result) {
    let lines = "";
    for (const row of chunk.getRows().slice(0, rowsLeft)) {
      lines += `${JSON.stringify(row.map((value, index) => toCell(value, types[index])))}\n`;
    }
    appendFileSync(job.rowsFile, lines);
    if ((rowsLeft -= chunk.rowCount) <= 0) return;
    if ((room -= lines.length) < 0) return appendFileSync(job.rowsFile, '"cut"\n');
  }
  if (result.returnType === ResultReturnType.INVALID) await explainFailure(prepared);
}

/** The library ends a stream that fails as if it were complete, and gives the reason only for a result in memory. */
async function explainFailure(prepared) {
  const isCheap = prepared.statementType === StatementType.SELECT && statSync(job.rowsFile).size < MAX_REPEATED_BYTES;
  if (isCheap) await prepared.run();
  throw new Error("the query failed after its first rows. To see why, run it as CREATE TABLE result AS ...");
}

try {
  const options = { temp_directory: job.spillFolder, ...(job.isConfined && { threads: "2" }) };
  const instance = await DuckDBInstance.create(job.database, options);
  const connection = await instance.connect();
  await runAll(connection);
  // Closing moves what is in the write-ahead log into the database's file.
  connection.closeSync();
  instance.closeSync();
} catch (error) {
  process.stderr.write(`${error.message.replace(/^Failed to extract statements: /, "")}\n`);
  process.exitCode = 1;
}

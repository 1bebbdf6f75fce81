import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { printJson, toDataMap } from "@millrace/core";
import { expect, test } from "vitest";
import { needs } from "../needs.ts";
import { scratch } from "../processes.ts";
import { realFiles } from "../tasks/files.ts";
import { runSql } from "./run.ts";

const query = (properties: object, abilities: object = {}, trusted = true) =>
  runSql("duckdb.Query", properties, abilities, trusted);

const TYPES = `SELECT 9007199254740993 AS big, 2.0::DOUBLE AS f, 0.1::FLOAT AS small, 0.50 AS price,
  12345678901234567890.123 AS long, DATE '2024-02-29' AS day, TIMESTAMP '2024-01-02 03:04:05.123456' AS plain,
  TIMESTAMPTZ '2024-07-01 10:00:00.000001Z' AS zoned, [1, NULL] AS list, {'b': 'é', '1': true} AS "a b", 'hi'::BLOB AS bytes`;

test("values come through exactly, fetched or stored", async () => {
  const { abilities, text } = await realFiles();
  const { row } = await query({ sql: TYPES, fetchOne: true, timeZoneId: "Europe/Paris" });
  expect(printJson(row)).toBe(
    '{"big":9007199254740993,"f":2.0,"small":0.1,"price":0.5,"long":"12345678901234567890.123","day":"2024-02-29",' +
      '"plain":"2024-01-02T03:04:05.123456","zoned":"2024-07-01T12:00:00.000001+02:00","list":[1,null],"a b":{"b":"é","1":true},"bytes":"aGk="}',
  );
  const { uri } = await query({ sql: TYPES, store: true }, abilities);
  expect(await text(uri)).toBe(
    "{big:9007199254740993,f:2e0,small:0.1e0,price:0.50,long:12345678901234567890.123,day:2024-02-29," +
      'plain:"2024-01-02T03:04:05.123456",zoned:2024-07-01T10:00:00.000001Z,list:[1,null],"a b":{b:"é","1":true},bytes:{{aGk=}}}\n',
  );
});

test("files go in and out, and a database passes to a later task", async () => {
  const { abilities, save, text } = await realFiles();
  const sql = `INSTALL json; LOAD json;
    CREATE TABLE t AS FROM read_json_auto('{{ workingDir }}/in.json') WHERE n IN :wanted;
    COPY t TO '{{ outputFiles.out }}' (HEADER);
    FROM range(5000);`;
  const inputFiles = { "in.json": await save("in.json", '[{"n":1},{"n":2}]') };
  const first = await query(
    {
      sql,
      inputFiles,
      outputFiles: ["out"],
      outputDbFile: true,
      parameters: { wanted: [2, 3] },
      fetchType: "FETCH_ONE",
    },
    abilities,
  );
  expect(await text(first.outputFiles.out)).toBe("n\n2\n");
  const parameters = { text: "'; DROP TABLE t; --", none: null };
  const { databaseUri } = first;
  const later = { sql: "SELECT n, :text AS text, :none AS none FROM t", parameters, databaseUri, fetchType: "FETCH" };
  expect(await query(later, abilities)).toMatchObject({ rows: [toDataMap({ n: 2, ...parameters })], size: 1 });
});

test.each([
  [{ sql: "FROM range(1000000000000)", fetch: true }, "(THE_SETTING). Use fetchType: STORE"],
  [{ sql: "SELECT (1, 2)", fetch: true }, "fields need names"],
  [{ sql: "FROM missing" }, "Table with name missing does not exist"],
])("a query that can't be done says why (%#)", async (properties, message) => {
  await expect(query(properties)).rejects.toThrow(message);
});

test("an error after the first rows fails the task, and does not pass for their end", async () => {
  // With a small buffer, rows arrive before DuckDB meets the error.
  const sql = `SET streaming_buffer_size = '10KB';
    SELECT CASE WHEN range < 50000 THEN range ELSE error('late fault') END AS n FROM range(50001)`;
  const { abilities } = await realFiles();
  await expect(query({ sql, store: true }, abilities)).rejects.toThrow("late fault");
  await expect(runSql("duckdb.Queries", { sql, store: true }, abilities)).rejects.toThrow("late fault");
});

test("a kill ends a query that would never end", async () => {
  const sql = "SELECT sum(hash(range)) FROM range(1000000000000000)";
  await expect(query({ sql }, { signal: AbortSignal.timeout(300) })).rejects.toThrow("timeout");
});

test("an untrusted tenant's query has its folder and nothing else", async (context) => {
  needs(["bwrap"], context);
  const outside = join(scratch(), "outside.csv");
  writeFileSync(outside, "n\n1\n");
  const sql = "INSTALL json; COPY (FROM 'in.csv') TO 'copy.parquet'; FROM 'copy.parquet'";
  const { rows } = await query({ sql, inputFiles: { "in.csv": "n\n7\n" }, fetch: true }, {}, false);
  expect(rows).toEqual([toDataMap({ n: 7 })]);
  await expect(query({ sql: `FROM '${outside}'` }, {}, false)).rejects.toThrow("Permission Error");
  await expect(query({ sql: "SET autoinstall_known_extensions = true" }, {}, false)).rejects.toThrow("locked");
  await expect(query({ sql: "SELECT 1", url: `jdbc:duckdb:${outside}` }, {}, false)).rejects.toThrow("outside");
});

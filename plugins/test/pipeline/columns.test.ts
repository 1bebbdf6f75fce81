import { formatFloat } from "@millrace/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { batchOfColumns } from "../../src/tasks/pipeline/batch.ts";
import { decodeArrow, encodeArrow } from "../../src/tasks/pipeline/columns/arrow.ts";
import { vectorOf } from "../../src/tasks/pipeline/columns/build.ts";
import { columnsOf } from "../../src/tasks/pipeline/columns/from-rows.ts";
import { parseSqlSchema } from "../../src/tasks/pipeline/columns/sql-schema.ts";
import { printSqlType } from "../../src/tasks/pipeline/columns/sql-type.ts";
import { readerOf, rowsOf } from "../../src/tasks/pipeline/columns/to-rows.ts";
import { parseJsonCell, valueOf } from "../../src/tasks/pipeline/columns/value.ts";
import { stageProperties } from "../../src/tasks/pipeline/properties.ts";
import { defineStage } from "../../src/tasks/pipeline/stage.ts";
import { cellText, exactJson } from "../../src/tasks/serdes/cell-text.ts";
import { taskOf } from "../tasks/attempt.ts";
import { source, start } from "./memory.ts";

const printed = (schema: string) => parseSqlSchema(schema).map(({ name, type }) => `${name} ${printSqlType(type)}`);
const rows = (...texts: string[]) => texts.map((text) => parseJsonCell(text) ?? null);

function through(type: string, text: string) {
  const [field] = parseSqlSchema(`c ${type}`);
  return cellText(readerOf(vectorOf([valueOf(text, field!)], field!.type), field!.type)(0));
}

test("every name of a type is read, in any case, with comments and quoted names", () => {
  expect(
    printed(`a byte, b Short, c INTEGER, d long, e REAL, f dec, g NUMERIC(5), h TIMESTAMP_LTZ, -- the rest, quoted
      \`i, \`\`j\` INTERVAL hour TO second NOT NULL COMMENT 'it''s', "k" map<INT,array<STRUCT<x:DATE, y BINARY>>>,`),
  ).toEqual([
    ...["a TINYINT", "b SMALLINT", "c INT", "d BIGINT", "e FLOAT", "f DECIMAL(10,0)", "g DECIMAL(5,0)", "h TIMESTAMP"],
    ...["i, `j INTERVAL HOUR TO SECOND", "k MAP<INT, ARRAY<STRUCT<x: DATE, y: BINARY>>>"],
  ]);
  const intervals = `YEAR,YEAR TO MONTH,MONTH,DAY,DAY TO HOUR,DAY TO MINUTE,DAY TO SECOND,HOUR,HOUR TO MINUTE,MINUTE,MINUTE TO SECOND,SECOND`;
  for (const units of intervals.split(",")) expect(printed(`c INTERVAL ${units}`)).toEqual([`c INTERVAL ${units}`]);
});

test.each([
  ["a INT, b STRNG", 'column "b": STRNG is not a type. Did you mean "STRING"?'],
  ["a INT b INT", 'column "a": expected a comma, but found "b"'],
  ["a INT, a INT", 'column "a": it is named twice'],
  ["a STRUCT<b: DECIMAL(39)>", 'column "a.b": a decimal\'s precision must be from 1 to 38'],
  ["a ARRAY<INT", 'column "a": expected ">", but found the end'],
  ["a INTERVAL YEAR TO DAY", 'column "a": expected MONTH, but found "DAY"'],
  [`a ${"ARRAY<".repeat(5000)}`, "nested more than 32 deep"],
  ['{"type": "record"}', "Write it in SQL syntax"],
  ["", "expected a column's name"],
])("a flow can't be saved with a bad schema: %#", (schema, message) => {
  const { error } = taskOf("pipeline.Run").properties.safeParse({
    dag: [
      { id: "in", type: "nats-source", addr: "nats://127.0.0.1", topics: "a", out: ["map"] },
      { id: "map", type: "map", fn: "pass", schema },
    ],
  });
  expect(error?.issues).toMatchObject([{ path: ["dag", 1, "schema"], message: expect.stringContaining(message) }]);
});

test.each([
  ["BIGINT", "-9223372036854775808", "-9223372036854775808"],
  ["FLOAT", "0.1", "0.1"],
  ["DECIMAL(4,2)", "-1.005", "-1.01"],
  ["DECIMAL(4,2)", "5e-2", "0.05"],
  ["TIMESTAMP", "1969-12-31 23:59:59.000001-01:30", "1970-01-01T01:29:59.000001Z"],
  ["TIMESTAMP_NTZ", "1969-12-31T23:59:59.5", "1969-12-31T23:59:59.5"],
  ["INTERVAL DAY TO SECOND", "-PT25H0.5S", "-P1DT1H0.5S"],
  ["INTERVAL MONTH", "P14M", "P1Y2M"],
])("%s reads %s", (type, text, expected) => expect(through(type, text)).toBe(expected));

test.each([
  ["TINYINT", "128", 'column "c": "128" is out of the range of TINYINT'],
  ["INT", "1.5", 'column "c": "1.5" is not of the type INT'],
  ["DECIMAL(3,1)", "99.95", "out of the range of DECIMAL(3,1)"],
  ["FLOAT", "1e39", "out of the range of FLOAT"],
  ["DATE", "2023-02-29", "not of the type DATE"],
  ["STRUCT<x: INT NOT NULL>", "{}", 'column "c.x" is NOT NULL'],
])("%s refuses %s", (type, text, message) => expect(() => through(type, text)).toThrow(message));

test("a float is printed as flows print it, however many digits it came with", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,12}\.\d{1,9}$/), (text) => {
      expect(cellText({ kind: "float", text })).toBe(formatFloat(Number(text)));
    }),
    { numRuns: 2000, examples: [["9999999.9"], ["-10000000.5"]] },
  );
});

test("rows without a schema keep their values through Arrow", () => {
  const given = [
    '{"a":1,"b":"é","c":[1,{"d":null}],"e":true,"f":1,"g":99999999999999999999}',
    '{"a":null,"b":null,"c":null,"e":null,"f":"x","g":1}',
  ];
  const columns = columnsOf(rows(...given));
  expect(columns.fields.map(({ type }) => type.kind).join()).toBe("integer,string,json,boolean,json,json");
  expect(rowsOf(decodeArrow(encodeArrow(columns), columns.fields)).map((row) => exactJson(row))).toEqual(given);
});

test("an Arrow message with any byte changed is refused, or gives no more than it has", () => {
  const fields = parseSqlSchema("a ARRAY<STRING>, b BOOLEAN");
  const message = encodeArrow(columnsOf(rows('{"a":["x","yz"],"b":true}', '{"a":null,"b":null}'), fields));
  let refused = 0;
  for (let at = 0; at < message.length; at++) {
    let columns;
    try {
      columns = decodeArrow(Buffer.from(message).fill(0x7f, at, at + 1), fields);
    } catch {
      refused++;
      continue;
    }
    expect(JSON.stringify(rowsOf(columns)).length).toBeLessThan(1000);
  }
  expect(refused).toBeGreaterThan(50);
});

test("a source of columns works ahead, within a bound, while the next stage starts", async () => {
  let [read, readAtOpen] = [0, 0];
  const batch = batchOfColumns(columnsOf(rows("1")));
  const many = source("many", async function* () {
    for (; read < 100; read++) yield { batch };
  });
  const slow = defineStage({
    role: "sink",
    properties: stageProperties.extend({ type: z.literal("slow") }),
    prepare: () => ({
      async open(lane) {
        for (let turn = 0; turn < 200; turn++) await new Promise(setImmediate);
        readAtOpen = read;
        return { push: (delivery) => lane.ack([{ delivery }]) };
      },
    }),
  });
  const dag = [
    { id: "in", type: "many", out: ["out"] },
    { id: "out", type: "slow" },
  ];
  expect((await start({ dag }, [many, slow]).outputs).stages.out?.sent).toBe(100);
  expect(readAtOpen).toBe(32);
});

import { expect, test } from "vitest";
import { CellParser } from "../../src/files/cell-parser.ts";
import { avroOf, conform } from "../../src/tasks/pipeline/avro.ts";
import { avro } from "./raw.ts";

const fit = async (schema: string, json: string, dropped: string[] = []) =>
  conform(await avroOf(schema), new CellParser(json, "JSON").value(), (path) => dropped.push(path));
const POINT = { type: "record", name: "point", fields: [{ name: "x", type: "int" }] };
const PRICE = { type: "bytes", logicalType: "decimal", precision: 6, scale: 2 };

test.each([
  ["long", "9223372036854775807", { kind: "integer", text: "9223372036854775807" }],
  ["double", "2", { kind: "float", text: "2" }],
  ["double", '"NaN"', { kind: "float", text: "NaN" }],
  [["double", "long"], "2", { kind: "integer", text: "2" }],
  [["null", "string"], "null", null],
  ["bytes", '"aGk="', { kind: "bytes", text: "aGk=" }],
  [PRICE, '"12.50"', { kind: "decimal", text: "12.50" }],
  [{ type: "int", logicalType: "date" }, '"2024-02-29"', { kind: "timestamp", text: "2024-02-29" }],
  [{ type: "long", logicalType: "timestamp-millis" }, "1000", { kind: "timestamp", text: "1970-01-01T00:00:01Z" }],
])("as %j, %s is typed", async (type, json, cell) => {
  expect(await fit(avro({ a: type }), `{"a":${json}}`)).toEqual({ kind: "map", entries: [["a", cell]] });
});

test.each([
  ["string", '{"a":1}', 'the field "a" must be of type string, and is 1'],
  ["int", '{"a":2147483648}', 'the field "a" must be of type int, and is 2147483648'],
  ["long", '{"a":"1"}', 'the field "a" must be of type long, and is "1"'],
  ["long", "{}", 'the field "a" is missing'],
  ["long", "[]", "the record must be of type record, and is []"],
  [["null", "long"], '{"a":1.5}', 'the field "a" must be of type null or long, and is 1.5'],
  [PRICE, '{"a":1.234}', 'the field "a" must be of type decimal, and is 1.234'],
  [
    { type: "array", items: ["null", POINT] },
    '{"a":[null,{"x":true}]}',
    'the field "a[1].x" must be of type int, and is true',
  ],
])("as %j, %s is refused by name", async (type, json, message) => {
  expect(await fit(avro({ a: type }), json)).toEqual({ message });
});

test("defaults are filled in, and fields that the schema lacks are left out", async () => {
  const fields = [
    { name: "a", type: "string", default: "usual" },
    { name: "b", type: ["null", "int"] },
  ];
  const dropped: string[] = [];
  expect(await fit(JSON.stringify({ type: "record", name: "r", fields }), '{"c":1}', dropped)).toEqual({
    kind: "map",
    entries: Object.entries({ a: "usual", b: null }),
  });
  expect(dropped).toEqual(["c"]);
});

test("a schema that is not valid says so", async () => {
  await expect(avroOf(avro({ a: "strnig" }))).rejects.toThrow(/"schema" is not a valid Avro schema: .*strnig/);
});

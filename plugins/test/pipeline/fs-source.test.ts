import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { folderOf, keptCheckpoints, recordsOf, startReading } from "./files.ts";

const one = (name: string, content: string | Buffer, more: object = {}) => ({
  topics: folderOf({ [name]: content }).url + name,
  ...more,
});
const avro = (...fields: object[]) => JSON.stringify({ type: "record", name: "Row", fields });
const lenient = { meta: { "ignore-parse-errors": true } };

describe("CSV", () => {
  const ORDERS = 'id,item,price\n007,"Flour, ""fine""",1.5\n8,Épeautre,\n';

  test("without a schema, every column is text", async () => {
    expect(await recordsOf(one("a.csv", ORDERS))).toEqual([
      { id: "007", item: 'Flour, "fine"', price: "1.5" },
      { id: "8", item: "Épeautre", price: null },
    ]);
    expect(await recordsOf(one("a.csv", "1,a\n", { meta: { csvHeader: false } }))).toEqual([
      { col_0: "1", col_1: "a" },
    ]);
  });

  test.each([
    ["a mark and CRLF", "a.csv", `\uFEFF${ORDERS.replaceAll("\n", "\r\n")}`],
    ["UTF-16", "a.csv", Buffer.from(`\uFEFF${ORDERS}`, "utf16le")],
    ["a code page", "a.csv", Buffer.from(ORDERS, "latin1")],
    ["a title and no last line end", "a.csv", `Orders\n\n${ORDERS.trim()}`],
    ["gzip", "a.csv.gz", gzipSync(ORDERS)],
  ])("a schema picks and types the columns of a file with %s", async (_, name, content) => {
    expect(await recordsOf(one(name, content, { schema: "price DOUBLE, Item STRING" }))).toEqual([
      { price: 1.5, Item: 'Flour, "fine"' },
      { price: null, Item: "Épeautre" },
    ]);
  });

  test("each line means the same far into a file as at its start", async () => {
    const schema = "i INT, l BIGINT, d DOUBLE, s STRING, b BOOLEAN, day DATE";
    const plain = `1,2,3.5,${"text".repeat(20)},true,2026-01-02\n`;
    const cases = [
      ["-2147483648,-9223372036854775808,-0.1,é😀,FALSE,\n", '-2147483648,-9223372036854775808,-0.1,"é😀",false,null'],
      ['+5,-4294967297,1e-7,"a""b",1,\r\n', '5,-4294967297,1.0E-7,"a\\"b",true,null'],
      ['"7",999999999999999,0.30000000000000004,\\N, ,\n', "7,999999999999999,0.30000000000000004,null,null,null"],
      [',-0,.5,"\\N",0,""\n', 'null,0,0.5,"\\\\N",false,null'],
      [' 3 ,,123456.789012345,"two\nlines",,\n', '3,null,123456.789012345,"two\\nlines",null,null'],
    ];
    const odd = `${cases.map(([line]) => line).join("")} ,,,,,\n`;
    const run = startReading(one("a.csv", `i,l,d,s,b,day\n${(odd + plain.repeat(2000)).repeat(3)}`, { schema }));
    await run.outputs;
    const round = [
      ...cases.map(([, values]) => values),
      ...Array(2000).fill(`1,2,3.5,"${"text".repeat(20)}",true,"2026-01-02"`),
    ];
    const values = run.lines.map((line) => line.slice(1, -1).replace(/"\w+":/g, ""));
    expect(values.join("\n")).toBe([...round, ...round, ...round].join("\n"));
  });

  test("a bad value far into a file names the file, the line and the column", async () => {
    const stage = one("a.csv", `a,b\n1,"x\ny"\n${"1,text\n".repeat(30_000)}3000000000,z\n`, { schema: "a INT" });
    await expect(recordsOf(stage)).rejects.toThrow(`${stage.topics}: line 30004, column "a": "3000000000" is out of`);
  });

  test("ignore-parse-errors sets bad records aside, and leaves nothing of them in the next", async () => {
    const content = "s,a,b\nlost,,x\nkept,1,2\nshort,1\n,3,4\n";
    const run = startReading(one("a.csv", content, { schema: "s STRING, a INT, b INT", ...lenient }));
    expect((await run.outputs).stages.read).toMatchObject({ sent: 2, failed: 2 });
    expect(run.lines).toEqual(['{"s":"kept","a":1,"b":2}', '{"s":null,"a":3,"b":4}']);
    expect(run.errors).toMatchObject([
      { error: expect.stringContaining('a.csv: line 2, column "b"'), payload: '["lost","","x"]' },
      { error: expect.stringContaining("a.csv: line 4 has 2 fields") },
    ]);
  });

  test.each([
    ["id,prise\n1,2\n", {}, /no column "price".*Did you mean "prise"/],
    ["id;price\n12.000;2\n", {}, /line 2, column "id": the point in "12.000" may mark thousands/],
    ["1,2\n3,4\n", {}, /set csvHeader: false/],
    ["1,2,3\n", { csvHeader: false }, /line 1 has 3 fields, and the schema has 2/],
    ["id,price\n,2\n", {}, /line 2, column "id" is NOT NULL/],
    ['id,price\n1,"2\n', {}, /a.csv: .*quote on line 2 is never closed/],
  ])("%j is refused", async (content, meta, message) => {
    const stage = one("a.csv", content, { schema: "id INT NOT NULL, price DOUBLE", meta });
    await expect(recordsOf(stage)).rejects.toThrow(message);
  });

  test("an Avro schema gives types, symbols and defaults", async () => {
    const schema = avro(
      { name: "at", type: { type: "long", logicalType: "timestamp-millis" } },
      { name: "note", type: "string" },
      { name: "count", type: ["null", "int"] },
      { name: "size", type: { type: "enum", name: "Size", symbols: ["S", "L"] } },
      { name: "unit", type: "string", default: "kg" },
    );
    const run = startReading(one("a.csv", "at,note,count,size\n1500,,,S\n0,,,M\n", { schema, ...lenient }));
    await run.outputs;
    expect(run.records()).toEqual([{ at: "1970-01-01T00:00:01.5Z", note: "", count: null, size: "S", unit: "kg" }]);
    expect(run.errors[0]?.error).toContain('line 3, column "size": "M" is not one of S, L');
  });
});

describe("JSON", () => {
  const ROWS = ['{"id":9007199254740993,"tags":["a"]}', '{"id":2,"more":true}'];

  test.each([ROWS.join("\r\n"), `[${ROWS.join()}]`, `\uFEFF[\n  ${ROWS.join(",\n  ")}\n]\n`])("%j", async (content) => {
    const [free, typed] = [{}, { schema: "id BIGINT, tags ARRAY<STRING>" }].map((more) =>
      startReading(one("a.json", content, more)),
    );
    await Promise.all([free?.outputs, typed?.outputs]);
    expect(free?.lines).toEqual(ROWS);
    expect(typed?.lines).toEqual([ROWS[0], '{"id":2,"tags":null}']);
  });

  test("bad lines are set aside one by one", async () => {
    const good = '{"id":1}\n'.repeat(10_000);
    const run = startReading(
      one("a.jsonl", `${good}{"id":2,\n{"id":"x"}\n7\n${good}{"i`, { schema: "id INT", ...lenient }),
    );
    await run.outputs;
    expect(run.lines).toHaveLength(20_000);
    expect(run.errors.map(({ error, payload }) => [/line \d+/.exec(error)?.[0], payload])).toEqual([
      ["line 10001", '{"id":2,'],
      ["line 10002", '{"id":"x"}'],
      ["line 10003", "7"],
      ["line 20004", '{"i'],
    ]);
  });

  test.each([
    ['[{"id":1},{"id":1.5}]', /a.json: line 1 \(record 2\), column "id"/],
    ['[\n{"id":1},\n{"id":2}', /a.json: line 3 is not valid JSON/],
  ])("%j is refused", async (content, message) => {
    await expect(recordsOf(one("a.json", content, { schema: "id INT" }))).rejects.toThrow(message);
  });
});

describe("topics", () => {
  test("a folder is read by name without its litter, and metadata names each file", async () => {
    const { url } = folderOf({ "b.json": '{"n":"2"}', "a/a.csv": "n\n1\n", _SUCCESS: "", ".a.crc": "\0\x01" });
    expect(await recordsOf({ topics: url, meta: { includeFileMetadata: true } })).toMatchObject([
      { n: "1", _url: `${url}a/a.csv`, _size: 4, _bucket: null },
      { n: "2", _url: `${url}b.json`, _size: 9 },
    ]);
  });

  test("a missing file fails, and an empty folder does not", async () => {
    const { url } = folderOf({});
    await expect(recordsOf({ topics: `${url}a.csv` })).rejects.toThrow("there is no file or folder");
    await expect(recordsOf({ topics: "orders.csv" })).rejects.toThrow('"orders.csv" is not an address');
    expect(await recordsOf({ topics: url })).toEqual([]);
  });

  test("a checkpoint leaves out what was read, and only that", async () => {
    const [folder, other] = [folderOf({ "b.csv": "n\nb\n", "d.csv": "n\nd\n" }), folderOf({ "x.csv": "n\nx\n" })];
    const checkpoints = keptCheckpoints();
    const next = async (topics = `${folder.url}, ${other.url}`) =>
      (await recordsOf({ topics, meta: { checkpoint: true } }, { checkpoints })).map(({ n }) => n).join();
    expect([await next(), await next()]).toEqual(["b,d,x", ""]);

    folder.put("a.csv", "n\nlate\n");
    utimesSync(join(folder.path, "a.csv"), 1, 1);
    folder.put("d.csv", "n\nchanged\n");
    folder.put("e.csv", 'n\n"broken\n');
    await expect(next()).rejects.toThrow("e.csv");
    rmSync(join(folder.path, "e.csv"));
    expect(await next(folder.url)).toBe("late,changed");
    expect(await next(`${other.url},${folder.url}`)).toBe("");
  });
});

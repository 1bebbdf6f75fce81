import { execFileSync } from "node:child_process";
import { buffer } from "node:stream/consumers";
import { parquetMetadata } from "hyparquet";
import { describe, expect, test } from "vitest";
import { writeZip } from "../../src/tasks/compress/zip.ts";
import { fixedParts } from "../../src/tasks/serdes/excel/parts.ts";
import { encoded } from "../../src/tasks/serdes/writing.ts";
import { hasPythonPackages } from "../needs.ts";
import { convert } from "./convert.ts";

const hasReaders = hasPythonPackages("pyarrow", "openpyxl");

const START = "import io, sys, datetime as dt, decimal\ngiven, out = io.BytesIO(sys.stdin.buffer.read()), io.BytesIO()";
const python = (script: string, input?: Buffer) =>
  execFileSync("python3", ["-c", `${START}\n${script}\nsys.stdout.buffer.write(out.getvalue())`], {
    input,
    maxBuffer: 1e8,
  });

const EXACT =
  '{id:9007199254740993,big:123456789012345678901234567890,price:-1.10,f:1.5e0,day:2024-02-29,at:2024-02-29T01:02:03.123456789Z,raw:{{AP8=}},tags:["a",null],to:{ok:true},zip:"007"}\n' +
  "{id:null,big:null,price:null,f:null,day:null,at:null,raw:null,tags:[],to:null,zip:null}\n";

test.each(["UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD"])(
  "Parquet with %s gives back what went in",
  async (compressionCodec) => {
    const { bytes } = await convert("IonToParquet", EXACT, { compressionCodec });
    expect(await convert("ParquetToIon", bytes)).toMatchObject({ text: EXACT, outputs: { size: 2 } });
  },
);

const schemaOf = (fields) =>
  JSON.stringify({
    type: "record",
    name: "Row",
    fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
  });
const MONEY = { type: "bytes", logicalType: "decimal", precision: 5, scale: 2 };

test("an Avro schema types text, and refuses to round", async () => {
  const schema = schemaOf({
    ...{ n: ["null", "int"], ok: "boolean", price: MONEY, map: { type: "map", values: "long" } },
    ...{ day: { type: "int", logicalType: "date" }, time: { type: "int", logicalType: "time-millis" } },
    at: { type: "long", logicalType: "timestamp-millis" },
  });
  const row = '{n:"NA",ok:"yes",price:"1,5",map:{a:1},day:"31/12/2024",time:"10:30",at:"2024-01-01T01:00"}';
  const options = { schema, decimalSeparator: ",", dateFormat: "dd/MM/yyyy", timeZoneId: "Europe/Paris" };
  expect((await convert("ParquetToIon", (await convert("IonToParquet", row, options)).bytes)).text).toBe(
    '{n:null,ok:true,price:1.50,map:{a:1},day:2024-12-31,time:"10:30:00",at:2024-01-01T00:00:00Z}\n',
  );
  await expect(convert("IonToParquet", "{a:1} {a:1.005}", { schema: schemaOf({ a: MONEY }) })).rejects.toThrow(
    'row 2: "a" is "1.005"',
  );
  await expect(convert("IonToParquet", "{}", { schema: schemaOf({ a: "Row" }) })).rejects.toThrow("contains itself");
});

test("a file of another kind, or too large once unpacked, is refused", async () => {
  await expect(convert("ParquetToIon", "a,b\n1,2\n3,4\n5,6")).rejects.toThrow("another format");
  await expect(convert("ExcelToIon", "a,b\n")).rejects.toThrow("use CsvToIon");
  await expect(convert("ExcelToIon", Buffer.from("d0cf11e0a1b11ae1", "hex"))).rejects.toThrow(
    "old .xls workbook, or has a password",
  );
  for (const format of ["Excel", "Parquet"]) {
    const { bytes } = await convert(`IonTo${format}`, '{a:"text"}'.repeat(2000));
    const unpackLimit = { bytes: 10_000, description: "the limit" };
    await expect(convert(`${format}ToIon`, bytes, {}, { unpackLimit })).rejects.toThrow("too large once unpacked");
  }
});

const CELLS =
  '{text:"=1+1",odd:" _x0041_\\u0001<\\r",zip:"007",price:1.10,n:12,ok:true,day:2024-02-29,at:2024-02-29T01:02:03.123Z,none:null}\n';

test("a workbook gives back what went in, and what it can't hold is text", async () => {
  expect((await convert("ExcelToIon", (await convert("IonToExcel", CELLS)).bytes)).text).toBe(CELLS);
  const { bytes } = await convert("IonToExcel", "{n:9007199254740993,at:2024-01-01T00:00:00+02:00,old:1850-01-01}");
  expect((await convert("ExcelToIon", bytes)).text).toBe(
    '{n:"9007199254740993",at:"2024-01-01T00:00:00+02:00",old:"1850-01-01"}\n',
  );
  await expect(convert("IonToExcel", `{a:"${"x".repeat(32_768)}"}`)).rejects.toThrow("cell A2 has 32768 characters");
  await expect(convert("IonToExcel", `[${"1,".repeat(16_385)}]`, { header: false })).rejects.toThrow(
    "rows of 16384 cells",
  );
});

test("shared rich text, more of it than memory holds, and cached values are read", async () => {
  const parts = new Map(fixedParts(["S"]));
  const links = "xl/_rels/workbook.xml.rels";
  parts.set(links, parts.get(links).replace("</", '<Relationship Id="t" Type="x/sharedStrings" Target="t.xml"/></'));
  const filler = `<si><t>${"x".repeat(30_000)}</t></si>`.repeat(300);
  parts.set("xl/t.xml", `<sst>${filler}<si><r><t>Zo</t></r><r><t>ë</t></r><rPh><t>no</t></rPh></si></sst>`);
  const cells = '<c t="s"><v>300</v></c><c r="C1"><f>1/10</f><v>0.10000000000000001</v></c><c t="e"><v>#N/A</v></c>';
  parts.set("xl/worksheets/sheet1.xml", `<worksheet><sheetData><row>${cells}</row></sheetData></worksheet>`);
  const file = await buffer(writeZip([...parts].map(([path, xml]) => ({ path, body: encoded([xml]) }))));
  expect((await convert("ExcelToIon", file, { header: false })).text).toBe('["Zoë",null,0.1,"#N/A"]\n');
});

describe.skipIf(!hasReaders)("with other programs", () => {
  test("pyarrow reads our Parquet, and we read its own, across pages", async () => {
    const script = `import pyarrow as pa, pyarrow.parquet as pq
table = pq.ParquetFile(given).read()
assert table["price"][0].as_py() == decimal.Decimal("-1.10") and table["id"][0].as_py() == 2**53 + 1
assert table["at"][0].value == 1709168523123456789 and table["tags"].to_pylist() == [["a", None], []]
pq.write_table(pa.concat_tables([table] * 1500), out, compression="zstd", data_page_size=64, write_batch_size=7, row_group_size=2500)`;
    const theirs = python(script, (await convert("IonToParquet", EXACT)).bytes);
    expect((await convert("ParquetToIon", theirs)).text === EXACT.repeat(1500)).toBe(true);
  });

  test("openpyxl finds no formula in our workbook, and we read its own", async () => {
    const script = `import openpyxl
row = openpyxl.load_workbook(given)["Sheet"][2]
assert (row[0].value, row[0].data_type, row[2].value, row[3].value) == ("=1+1", "s", "007", 1.1)
assert row[7].value == dt.datetime(2024, 2, 29, 1, 2, 3, 123000)
book = openpyxl.Workbook()
book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for cells in [["Orders"], [], ["zip", "gap", "day", "time"], [1234, None, dt.date(2024, 2, 29), dt.time(9, 30)]]:
    book.active.append(cells)
book.active["A4"].number_format = "00000"
book.create_sheet("Empty")
book.save(out)`;
    const theirs = python(script, (await convert("IonToExcel", CELLS)).bytes);
    expect(await convert("ExcelToIon", theirs)).toMatchObject({
      text: '{zip:"01234",gap:null,day:2024-02-29,time:"09:30:00"}\n',
      outputs: { uris: { Sheet: "0", Empty: "1" }, size: 1 },
    });
    await expect(convert("ExcelToIon", theirs, { sheetsTitle: ["X"] })).rejects.toThrow(
      "The workbook has: Sheet, Empty",
    );
  });
});

test("a time that Parquet's nanoseconds can't reach is kept as text", async () => {
  const { bytes, logs } = await convert("IonToParquet", "{a:9999-12-31T23:59:59.999999999Z}");
  expect(logs).toEqual([expect.stringContaining("written as text")]);
  expect((await convert("ParquetToIon", bytes)).text).toBe('{a:"9999-12-31T23:59:59.999999999Z"}\n');
});

test("the items of lists count towards a row group, which is encoded in one go", async () => {
  const { bytes } = await convert("IonToParquet", `{flags:[${"null,".repeat(50_000)}]}\n`.repeat(5));
  const { row_groups: groups } = parquetMetadata(new Uint8Array(bytes).buffer);
  expect(groups.map(({ num_rows: rows }) => rows)).toEqual([4n, 1n]);
});

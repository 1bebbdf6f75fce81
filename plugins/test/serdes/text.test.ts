import { currentType } from "@millrace/core";
import { expect, test } from "vitest";
import { convert } from "./convert.ts";

const CSV = 'zip,name,note\n007,Zoë €,"a\n""b"""\n010,Bo,\n';
const ROWS = '{zip:"007",name:"Zoë €",note:"a\\n\\"b\\""}\n{zip:"010",name:"Bo",note:""}\n';
const ending = (end) => CSV.replace(/(?<!a)\n/g, end);
const cp1252 = (text) => Buffer.from(text.replace("€", "\x80"), "latin1");

test.each([
  ["a mark", `\uFEFF${CSV}`],
  ["UTF-16 with tabs", Buffer.from(`\uFEFF${CSV.replaceAll(",", "\t")}`, "utf16le")],
  ["UTF-16 without a mark", Buffer.from(CSV, "utf16le").swap16()],
  ["UTF-16 that starts beyond Latin", Buffer.from(`Отчёт\n${CSV}`, "utf16le")],
  ["Windows-1252 and semicolons", cp1252(CSV.replaceAll(",", ";"))],
  ["a declared separator", `sep=|\r\n${CSV.replaceAll(",", "|")}`],
  ["a space after each separator", CSV.replaceAll(",", ", ")],
  ["spaces around names", CSV.replace("zip,name", " zip ,name ")],
  ["CRLF", ending("\r\n")],
  ["CR", ending("\r")],
  ["no last line break", CSV.trimEnd()],
  ["blank rows", `\n${ending("\n\n,,\n")}`],
  ["a title", `Orders,,\nMay,,\n${CSV}`],
  ["a title, and a space after each separator", `Orders,,\n${CSV.replaceAll(",", ", ")}`],
  ["a title with a comma", `Orders\n\n${CSV}`.replace("Orders", '"Orders, May"')],
  ["trailing separators", ending(",\n")],
  ["trailing separators below the header", ending(",\n").replace("note,", "note")],
])("CSV with %s gives the rows of a clean one", async (_, file) => {
  expect(await convert("CsvToIon", file)).toMatchObject({ text: ROWS, outputs: { size: 2 } });
});

test("the first letter beyond ASCII decides the encoding, however late it comes", async () => {
  const csv = `a,b\r\n${'1,"x\ny"\r\n'.repeat(20_000)}2,é €\r\n`;
  for (const file of [csv, cp1252(csv)]) {
    const { text } = await convert("CsvToIon", file);
    expect(text === `${'{a:"1",b:"x\\ny"}\n'.repeat(20_000)}{a:"2",b:"é €"}\n`).toBe(true);
  }
  await expect(convert("CsvToIon", cp1252(csv), { charset: "UTF-8" })).rejects.toThrow("line 40002");
});

test.each([
  ['a,b\n"1\n",2\n3\n', "line 4 has 1 fields, and the header on line 1 has 2"],
  ["id,name,note\n1,a,b\n2,c,d\n3,Li, Bo,\n", "line 4 has 4 fields"],
  ['a,b\n1,2\n3,"4\n', "a quote on line 3 is never closed"],
  ['a,b\n"1"x,2\n', "line 2 has text after a closing quote"],
  ["a,b,\n1,2,3\n", "line 2 has a value in column 3"],
  ["amount\n1,5\n2,5\n", "line 2 has 2 fields"],
])("the CSV %j is refused with its line", async (file, message) => {
  await expect(convert("CsvToIon", file)).rejects.toThrow(message);
});

test.each([
  ["a,,a,a_2\n1,2,3,4", {}, '{a:"1",col_1:"2",a_3:"3",a_2:"4"}\n'],
  ["a,b\n1\n2,\\N", { onBadLines: "WARN" }, '{a:"2",b:null}\n'],
  ["a,b\n1,2\n3,4", { skipRows: 1 }, '{a:"3",b:"4"}\n'],
  ["Title\na,b\n1,2", { skipRows: 1 }, '{a:"1",b:"2"}\n'],
  ["From,May\na,b\n1,2", { headerLine: 2 }, '{a:"1",b:"2"}\n'],
  ["1,2\n3", { header: false }, '["1","2"]\n["3"]\n'],
])("%j with %j", async (file, properties, text) => {
  expect((await convert("CsvToIon", file, properties)).text).toBe(text);
});

test("text survives CSV, and formulas are guarded only on request", async () => {
  const ion = '{a:"=1+1",b:"\\\\N"}\n{a:"",b:""}\n{a:"x;y",b:"\\"\\r\\n"}\n';
  expect((await convert("CsvToIon", (await convert("IonToCsv", ion)).text)).text).toBe(ion);
  const { text } = await convert("IonToCsv", '{a:"=1",b:-1} {c:"@x",b:"-2"}', { escapeFormulas: true });
  expect(text).toBe("a,b,c\n'=1,-1,\n,-2,'@x\n");
});

test("dates follow the patterns and the zone, and a charset loses nothing silently", async () => {
  const ion = "{d:2024-03-01,t:2024-03-01T23:30:00.123456Z}";
  const { text } = await convert("IonToCsv", ion, { dateFormat: "dd/MM/yyyy", timeZoneId: "Europe/Paris" });
  expect(text).toBe("d,t\n01/03/2024,2024-03-02T00:30:00.123456+01:00\n");
  expect((await convert("IonToCsv", '{a:"€"}', { charset: "windows-1252" })).bytes).toEqual(cp1252("a\n€\n"));
  await expect(convert("IonToCsv", '{a:"€"}', { charset: "ISO-8859-1" })).rejects.toThrow('has no "€"');
});

test("a long JSON array keeps every digit through Ion", async () => {
  const json = `[${Array(5000).fill('{"n":123456789012345678901,"d":0.10000000000000000001,"s":["é\\n",null]}')}]`;
  const ion = await convert("JsonToIon", json);
  expect(ion.outputs.size).toBe(5000);
  expect((await convert("IonToJson", ion.text, { newLine: false })).text === json).toBe(true);
});

test("Ion as Kestra writes it becomes JSON Lines", async () => {
  const ion =
    "$ion_1_0 {a:LocalDate::2024-01-02,'b c':12d-3,/* x */d:{{YQ==}},e:'''x''' '''\\U0001F600''',f:null.int,g:1e0,}";
  expect((await convert("IonToJson", ion)).text).toBe(
    '{"a":"2024-01-02","b c":0.012,"d":"YQ==","e":"x😀","f":null,"g":1.0}\n',
  );
});

test.each([
  ['{"a":1}\n\n{"a":}', "line 3 is not valid JSON"],
  ['[\n{"a":1},\n{"a":2}', 'expected "," or "]"'],
  ['[{"a":1}]\n[{"a":2}]', "set newLine: true"],
  ["[".repeat(500), "levels of nesting"],
])("the JSON %#, which is broken, is refused", async (file, message) => {
  await expect(convert("JsonToIon", file)).rejects.toThrow(message);
});

test("the old names still work", () => {
  expect(currentType("io.kestra.plugin.serdes.csv.CsvReader")).toBe("serdes.csv.CsvToIon");
  expect(currentType("io.kestra.plugin.serdes.json.JsonWriter")).toBe("serdes.json.IonToJson");
});

test("a title's spaces take none from the data", async () => {
  const { text } = await convert("CsvToIon", "Sales, March\n\nid,name,a,b\n1, Ann,x,y\n");
  expect(text).toBe('{id:"1",name:" Ann",a:"x",b:"y"}\n');
});

test("one column with commas survives a CSV with semicolons", async () => {
  const ion = '{name:"Smith, J"}\n{name:"Doe, J"}\n{name:"Roe, A"}\n';
  expect((await convert("CsvToIon", (await convert("IonToCsv", ion, { fieldSeparator: ";" })).text)).text).toBe(ion);
});

test("a first row that may be a title or the header is warned of", async () => {
  const { logs } = await convert("CsvToIon", "Report\n\nname\nAnn\nBob\n");
  expect(logs).toEqual([expect.stringMatching(/^WARN .*line 1 .*headerLine/)]);
});

test("zeros before a number in Ion don't make the JSON invalid", async () => {
  expect((await convert("IonToJson", "[007,-00.50,0,100]")).text).toBe("[7,-0.50,0,100]\n");
});

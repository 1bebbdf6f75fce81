import { DEFAULT_LIMITS } from "@millrace/core";
import { readCsv, readText } from "@millrace/plugins";
import { expect, test } from "vitest";
import { previewOf, TEXT_BYTES } from "../src/previews/preview.ts";

async function* chunksOf(bytes: Buffer, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

function preview(name: string, content: string | Buffer) {
  const bytes = Buffer.from(content);
  return previewOf({ name, size: bytes.length, body: chunksOf(bytes, 65_536) }, DEFAULT_LIMITS);
}

const CSV = 'zip,name,price\n007,"Zoë ""Z""\nMüller","1,5 €"\n010,Bo,2\n';
const SEMICOLONS = 'zip;name;price\r\n007;"Zoë ""Z""\nMüller";1,5 €\r\n010;Bo;2';
const RECORDS = [
  ["zip", "name", "price"],
  ["007", 'Zoë "Z"\nMüller', "1,5 €"],
  ["010", "Bo", "2"],
];

test.each([
  ["UTF-8", Buffer.from(CSV)],
  ["a byte-order mark", Buffer.from(`\uFEFF${CSV}`)],
  ["UTF-16 with tabs", Buffer.from(`\uFEFF${SEMICOLONS.replaceAll(";", "\t")}`, "utf16le")],
  ["UTF-16, big end first", Buffer.from(CSV, "utf16le").swap16()],
  ["Windows-1252 with semicolons", Buffer.from(SEMICOLONS.replace("€", "\x80"), "latin1")],
  ["a declared delimiter", Buffer.from(`sep=;\r\n${SEMICOLONS}`)],
])("CSV is read alike with %s, also a byte at a time", async (_, bytes) => {
  const [columns, ...rows] = RECORDS;
  expect(await preview("a.CSV", bytes)).toMatchObject({ kind: "TABLE", columns, rows, cut: false });
  const records = [];
  for await (const record of readCsv(readText(chunksOf(bytes, 1)))) records.push(record);
  expect(records).toEqual(RECORDS);
});

test("a stray byte or NUL spoils only its own place", async () => {
  const bytes = Buffer.concat([Buffer.from("a,b\nZoë Müller,x\0"), Buffer.from([0xeb, 10])]);
  expect(await preview("a.csv", bytes)).toMatchObject({ encoding: "utf-8", rows: [["Zoë Müller", "x\0\uFFFD"]] });
});

test("a title, empty rows and ragged rows lose nothing", async () => {
  expect(await preview("a.csv", "Orders,,\n,,\na,b,c\n1\n\n1,2,3,4\n")).toMatchObject({
    columns: ["a", "b", "c", ""],
    rows: [
      ["1", null, null, null],
      ["1", "2", "3", "4"],
    ],
    note: "Above the header: Orders",
  });
  expect(await preview("a.csv", "name\nAda\n")).toMatchObject({ columns: ["name"], rows: [["Ada"]] });
});

test.each([
  ["a.ion", '{id:9007199254740993,at:1.0e0}\n{id:2,\ntags:["a"]}'],
  ["a.jsonl", '{"id":9007199254740993,"at":1.0}\r\n\r\n{"id":2,"tags":["a"]}'],
  ["a.json", '{"id":9007199254740993,"at":1.0}\n{"id":2,"tags":["a"]}\n'],
  ["file", '{id:9007199254740993,at:1.0}\n{id:2,tags:["a"]}'],
])("%s is a table of its values, with numbers as they are", async (name, text) => {
  expect(await preview(name, text)).toMatchObject({
    columns: ["id", "at", "tags"],
    rows: [
      ["9007199254740993", "1.0", null],
      ["2", null, '["a"]'],
    ],
  });
});

test.each([
  ["a.csv", 'a,b\n1,"open\n', /record 2 is not valid CSV/],
  ["a.jsonl", "{}\nnope", /line 2 is invalid JSON/],
  ["a.ion", "{a:", /invalid Ion/],
  ["a.json", '{"a": 1,}', /at character 9/],
])("a broken %s is shown as text, with the reason", async (name, content, reason) => {
  expect(await preview(name, content)).toMatchObject({ kind: "TEXT", content, note: expect.stringMatching(reason) });
});

test("only its content makes a file an image, and markup is text", async () => {
  const png = Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), Buffer.alloc(TEXT_BYTES * 2)]);
  expect((await preview("chart", png)).content === `data:image/png;base64,${png.toString("base64")}`).toBe(true);
  for (const name of ["a.svg", "a.html", "a.png"])
    expect(await preview(name, "<svg onload=alert(1)>")).toMatchObject({ kind: "TEXT" });
  expect(await preview("a.csv", Buffer.from("504b030400", "hex"))).toMatchObject({ kind: "NONE" });
  expect(await preview("a.json", '\uFEFF{"a": 1}')).toMatchObject({ kind: "JSON", content: '{"a": 1}' });
});

test.each([
  ["a.csv", `1,"${"é\n".repeat(3000)}"\n`, "TABLE"],
  ["a.ion", `{a:1,\nb:"${"é".repeat(3000)}"}\n`, "TABLE"],
  ["a.txt", "€", "TEXT"],
  ["a.png", Buffer.from("89504e470d0a1a0a", "hex"), "NONE"],
])("of a 2 GB %s only the start is read, and no half of a value is shown", async (name, piece, kind) => {
  const chunk = Buffer.concat(Array(Math.ceil(65_536 / piece.length)).fill(Buffer.from(piece)));
  let [read, closed] = [0, false];
  async function* body() {
    try {
      while ((read += chunk.length) < 2e9) yield chunk;
    } finally {
      closed = true;
    }
  }
  const shown = await previewOf({ name, size: 2e9, body: body() }, DEFAULT_LIMITS);
  expect([shown.kind, shown.cut, closed]).toEqual([kind, kind !== "NONE", true]);
  expect(read).toBeLessThan(TEXT_BYTES + chunk.length);
  expect(shown.content ?? "").not.toContain("\uFFFD");
  expect(new Set(shown.rows?.map(String)).size).toBe(kind === "TABLE" ? 1 : 0);
});

test("a table says when it has more rows than it shows", async () => {
  expect(await preview("a.csv", "a,b\n".repeat(201))).toMatchObject({ cut: false, rows: { length: 200 } });
  expect(await preview("a.csv", "a,b\n".repeat(202))).toMatchObject({ cut: true, rows: { length: 200 } });
});

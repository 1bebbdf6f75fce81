import { posix } from "node:path";
import { type Abilities, TaskFailure } from "@millrace/core";
import { boundedBy } from "../../../files/bounded.ts";
import type { Bytes } from "../../../files/byte-streams.ts";
import { openSpool } from "../../../files/spool.ts";
import { openZip } from "../../compress/zip.ts";
import { bytesAt, detached } from "../reading.ts";
import { RichText, SharedStrings } from "./shared-strings.ts";
import { type Attributes, damaged, readXml, unescapeText } from "./xml.ts";

/** The parts that describe a workbook are held in memory. */
const [MAX_ITEMS, MAX_INDEX_LENGTH] = [200_000, 16 * 1024 * 1024];

export interface Workbook {
  readonly sheets: readonly { readonly title: string; readonly body: () => Bytes }[];
  readonly is1904: boolean;
  /** For each style, the pattern of its number format, or the number of a built-in one. */
  readonly formats: readonly (string | number)[];
  readonly strings: SharedStrings;
}

export async function withWorkbook<T>(
  uri: string,
  abilities: Abilities,
  work: (book: Workbook) => Promise<T>,
): Promise<T> {
  const bounded = boundedBy(abilities);
  for await (const entries of openZip(zipOnly(bytesAt(uri, abilities)))) {
    const parts = new Map<string, Bytes>();
    let [count, length] = [0, 0];
    for await (const entry of entries) {
      abilities.signal.throwIfAborted();
      if (++count > MAX_ITEMS || (length += entry.path.length) > MAX_INDEX_LENGTH) damaged("it has too many parts");
      if (entry.kind === "file") parts.set(posix.join("/", entry.path).toLowerCase(), entry.body);
    }
    const part = (path: string): Bytes => {
      const body = parts.get(path.toLowerCase()) ?? damaged(`it has no part ${path}. Save it as .xlsx`);
      parts.delete(path.toLowerCase());
      return bounded(body);
    };
    const spool = await openSpool();
    let strings: SharedStrings | undefined;
    try {
      strings = new SharedStrings(spool.pathOf("strings"));
      return await work(await readIndex(part, strings));
    } finally {
      strings?.close();
      await spool.remove();
    }
  }
  return damaged("it is empty");
}

async function* zipOnly(body: Bytes): Bytes {
  let start = "";
  for await (const chunk of body) {
    if (start.length < 4) start += Buffer.from(chunk.subarray(0, 2)).toString("hex");
    if (start.startsWith("d0cf"))
      throw new TaskFailure(
        "the file is an old .xls workbook, or has a password. Save it as .xlsx, without a password",
      );
    if (!start.startsWith("50")) damaged("it is not an .xlsx file. If it is CSV, use CsvToIon");
    yield chunk;
  }
}

async function readIndex(part: (path: string) => Bytes, strings: SharedStrings): Promise<Workbook> {
  const linksOf = async (path: string): Promise<{ id?: string; kind: string; path: string }[]> => {
    const folder = posix.dirname(path);
    const links = await elements(part(posix.join(folder, "_rels", `${posix.basename(path)}.rels`)), ["Relationship"]);
    return links.map(({ Id, Type = "", Target = "" }) => ({
      id: Id,
      kind: posix.basename(Type),
      path: posix.resolve(folder, Target),
    }));
  };
  const main = (await linksOf("/")).find(({ kind }) => kind === "officeDocument")?.path ?? "";
  if (!/workbook[^/]*\.xml$/i.test(main)) damaged("it is another kind of document, such as .xlsb. Save it as .xlsx");
  const links = await linksOf(main);
  const [styles, texts] = ["styles", "sharedStrings"].map((wanted) => links.find(({ kind }) => kind === wanted));
  const rich = new RichText();
  if (texts) {
    await readXml(part(texts.path), {
      open: (name) => rich.open(name),
      close: (name, text) => (name === "si" ? strings.add(rich.take()) : rich.close(name, text)),
    });
  }
  const [book, byId] = [
    await elements(part(main), ["sheet", "workbookPr"]),
    new Map(links.map((link) => [link.id, link])),
  ];
  return {
    sheets: book.flatMap(({ name, id }) => {
      if (name === undefined) return [];
      const link = byId.get(id) ?? damaged(`the sheet "${name}" is missing`);
      return link.kind === "worksheet" ? { title: unescapeText(name), body: () => part(link.path) } : [];
    }),
    is1904: book.some(({ date1904 }) => date1904 === "1" || date1904 === "true"),
    formats: styles ? formatsOf(await elements(part(styles.path), ["numFmt", "xf"], ["cellStyleXfs", "dxfs"])) : [],
    strings,
  };
}

function formatsOf(styles: readonly Attributes[]): (string | number)[] {
  const codes = new Map(
    styles.flatMap(({ numFmtId, formatCode }) => (formatCode === undefined ? [] : [[numFmtId, formatCode] as const])),
  );
  return styles.flatMap(({ numFmtId = "0", formatCode }) =>
    formatCode === undefined ? (codes.get(numFmtId) ?? Number(numFmtId)) : [],
  );
}

/** The attributes, without prefixes, of the elements with these names that are in none of `outside`. */
async function elements(body: Bytes, names: readonly string[], outside: readonly string[] = []): Promise<Attributes[]> {
  const found: Attributes[] = [];
  let [ignoring, length] = [false, 0];
  await readXml(body, {
    open(name, attributes) {
      ignoring ||= outside.includes(name);
      if (ignoring || !names.includes(name)) return;
      const pairs = Object.entries(attributes).map(
        ([key, text = ""]) => [key.slice(key.indexOf(":") + 1), detached(text)] as const,
      );
      length += pairs.flat().join().length;
      if (found.push(Object.fromEntries(pairs)) > MAX_ITEMS || length > MAX_INDEX_LENGTH)
        damaged("it has too many sheets or styles");
    },
    close: (name) => void (ignoring &&= !outside.includes(name)),
  });
  return found;
}

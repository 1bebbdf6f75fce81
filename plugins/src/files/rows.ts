import { TaskFailure } from "@millrace/core";

/** A row is held in memory, so one without an end must not grow for ever. */
const MAX_ROW_BYTES = 16 * 1024 * 1024;
const MARK_BYTES = 4;

/**
 * A line without its ending, as one character for each of its bytes. So a row in any encoding that extends ASCII is
 * written back as it was read.
 */
export type Row = string;

export const toRow = (text: string): Row => Buffer.from(text).toString("latin1");
export const bytesOf = (row: Row): Buffer => Buffer.from(row, "latin1");

/** The rows of a file, some at a time. LF, CRLF and CR all end one. UTF-16 becomes UTF-8, and no mark is kept. */
export async function* readRows(body: AsyncIterable<Uint8Array>, charset?: string): AsyncGenerator<Row[]> {
  let [rest, count, endedInReturn] = ["", 0, false];
  for await (const chunk of unmarked(body, charset)) {
    if (chunk.length === 0) continue;
    const text: string = chunk.toString("latin1", endedInReturn && chunk[0] === 0x0a ? 1 : 0);
    endedInReturn = text.endsWith("\r");
    const rows = text.split(/\r\n|\n|\r/);
    rows[0] = rest + (rows[0] ?? "");
    if (rows[0].length > MAX_ROW_BYTES) {
      throw new TaskFailure(`line ${count + 1} is longer than ${MAX_ROW_BYTES} bytes. The file needs one row a line`);
    }
    rest = rows.pop() ?? "";
    count += rows.length;
    if (rows.length > 0) yield rows;
  }
  if (rest !== "") yield [rest];
}

async function* unmarked(body: AsyncIterable<Uint8Array>, charset: string | undefined): AsyncGenerator<Buffer> {
  let start = Buffer.alloc(0);
  let convert: ((bytes?: Buffer) => Buffer) | undefined;
  const begin = (): Buffer => {
    convert = converterFor(start, charset);
    return convert(start.toString("hex", 0, 3) === "efbbbf" ? start.subarray(3) : start);
  };
  for await (const chunk of body) {
    if (convert) yield convert(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length));
    else if ((start = Buffer.concat([start, chunk])).length >= MARK_BYTES) yield begin();
  }
  if (!convert) yield begin();
  if (convert) yield convert();
}

/** It is called with nothing at the end. */
function converterFor(start: Buffer, charset: string | undefined): (bytes?: Buffer) => Buffer {
  const encoding = wideEncodingOf(start.toString("hex", 0, MARK_BYTES), charset);
  if (!encoding) return (bytes) => bytes ?? Buffer.alloc(0);
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return Buffer.from(decoder.decode(bytes, { stream: bytes !== undefined }));
    } catch {
      throw new TaskFailure("the file starts as UTF-16 text, but does not go on as such. Save it as UTF-8");
    }
  };
}

export function wideEncodingOf(hex: string, charset = ""): string | undefined {
  if (/^(fffe0000|0000feff)/.test(hex)) throw new TaskFailure("the file is in UTF-32. Save it as UTF-8");
  if (hex === "e00100ea") throw new TaskFailure("the file is binary Ion, which has no lines. Write it as Ion text");
  if (/^(1f8b|504b0304)/.test(hex)) throw new TaskFailure("the file is compressed, and has no lines. Decompress it");
  if (/^(fffe|((?!00)..00){2})/.test(hex)) return "utf-16le";
  if (/^(feff|(00(?!00)..){2})/.test(hex)) return "utf-16be";
  return /^utf-?16/i.test(charset) ? (/le$/i.test(charset) ? "utf-16le" : "utf-16be") : undefined;
}

import { TaskFailure } from "@millrace/core";
import { wideEncodingOf } from "./rows.ts";

/** How much of a file's start its encoding is judged by. */
const SAMPLE_BYTES = 64 * 1024;

/**
 * The encoding of a file that starts like this. What is neither UTF-16 nor UTF-8 is taken for Windows-1252, which is what
 * spreadsheets write in the West. Throws a `TaskFailure` for what is not text.
 */
export function encodingOf(start: Buffer): string {
  const wide = wideEncodingOf(start.toString("hex", 0, 4));
  if (wide) return wide;
  // Exports of fixed width leave the odd NUL in text, which has no other low bytes with it.
  if (start.includes(0) && start.some((byte) => byte > 0 && byte < 9)) throw new TaskFailure("the file is not text");
  if (start.toString("hex", 0, 3) === "efbbbf") return "utf-8";
  // One stray byte must not garble all the rest.
  const beyondAscii = new TextDecoder().decode(start, { stream: true }).replace(/\p{ASCII}+/gu, "");
  const valid = beyondAscii.replaceAll("\uFFFD", "").length;
  return 2 * valid >= beyondAscii.length ? "utf-8" : "windows-1252";
}

/** The text of a file, some at a time and without a byte-order mark. Without a charset, its start decides. */
export async function* readText(body: AsyncIterable<Uint8Array>, charset?: string): AsyncGenerator<string> {
  let start = Buffer.alloc(0);
  let decode: Decode | undefined;
  for await (const chunk of body) {
    if (decode) yield decode(chunk);
    else if ((start = Buffer.concat([start, chunk])).length >= SAMPLE_BYTES) {
      decode = decoderFor(charset ?? encodingOf(start));
      yield decode(start);
    }
  }
  if (!decode) yield (decode = decoderFor(charset ?? encodingOf(start)))(start);
  yield decode();
}

/** It is called with nothing at the end. */
type Decode = (bytes?: Uint8Array) => string;

function decoderFor(encoding: string): Decode {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new TaskFailure(`there is no charset ${JSON.stringify(encoding)}`);
  }
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw new TaskFailure(
        `the file is not all valid ${encoding.toUpperCase()}. Name its charset, or save it as UTF-8`,
      );
    }
  };
}

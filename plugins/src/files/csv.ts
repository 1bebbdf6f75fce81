import { TaskFailure } from "@millrace/core";
import type { Options } from "csv-parse";

/** A record is held in memory, so a quote that is never closed must not make one grow for ever. */
const MAX_RECORD_BYTES = 16 * 1024 * 1024;
const [SAMPLE_LENGTH, SAMPLE_RECORDS] = [64 * 1024, 50];

/** The first wins a tie: commas also stand in numbers and in prose. */
const DELIMITERS = ["\t", ";", ",", "|"];

/** Excel takes such a first line for the name of the delimiter. */
const DECLARATION = /^"?sep=(.)"?(?:\r\n|\n|\r)/i;

const LENIENT: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
  max_record_size: MAX_RECORD_BYTES,
};

type Text = AsyncIterable<string> | Iterable<string>;

/**
 * The records of CSV text, such as `readText` gives, with the header among them. Every cell stays text, so `007` keeps its
 * zeros. Without a delimiter, the start decides. A fault is a `TaskFailure`, thrown after the records before it.
 */
export async function* readCsv(text: Text, delimiter?: string): AsyncGenerator<string[]> {
  const chunks = withLongStart(text);
  try {
    const start = (await chunks.next()).value ?? "";
    const [declaration = "", declared] = DECLARATION.exec(start) ?? [];
    const first = start.slice(declaration.length);
    async function* all(): AsyncGenerator<string> {
      yield first;
      yield* chunks;
    }
    yield* records(all(), delimiter ?? declared ?? (await guessDelimiter(first.slice(0, SAMPLE_LENGTH))));
  } finally {
    await chunks.return(undefined);
  }
}

async function* withLongStart(text: Text): AsyncGenerator<string, undefined> {
  let start: string | undefined = "";
  for await (const chunk of text) {
    if (start === undefined) yield chunk;
    else if ((start += chunk).length >= SAMPLE_LENGTH) {
      yield start;
      start = undefined;
    }
  }
  if (start !== undefined) yield start;
}

/** The one that gives the most records the same number of cells. */
async function guessDelimiter(sample: string): Promise<string> {
  let best = { delimiter: ",", agreeing: 0 };
  for (const delimiter of DELIMITERS) {
    const widths = new Map<number, number>();
    try {
      for await (const { length } of records([sample], delimiter, SAMPLE_RECORDS))
        if (length > 1) widths.set(length, (widths.get(length) ?? 0) + 1);
    } catch (error) {
      // The sample may end inside a quote.
      if (!(error instanceof TaskFailure)) throw error;
    }
    const agreeing = Math.max(0, ...widths.values());
    if (agreeing > best.agreeing) best = { delimiter, agreeing };
  }
  return best.delimiter;
}

async function* records(text: Text, delimiter: string, most?: number): AsyncGenerator<string[]> {
  const { parse } = await import("csv-parse");
  // They are taken as they are found, because a stream that fails drops what it holds.
  const found: string[][] = [];
  const parser = parse({ ...LENIENT, delimiter, on_record: (record: string[]) => void found.push(record) });
  parser.on("error", () => undefined);
  let count = 0;
  async function* step(send: (done: (error?: Error | null) => void) => void): AsyncGenerator<string[]> {
    const error = await new Promise<Error | null | undefined>(send);
    for (const record of found.splice(0)) if (count++ < (most ?? Infinity)) yield record;
    if (error) throw new TaskFailure(`record ${count + 1} is not valid CSV: ${error.message}`);
  }
  try {
    for await (const chunk of text) {
      // In small pieces, so that a reader who wants only the first records does not pay for the rest.
      const bytes = Buffer.from(chunk);
      for (let at = 0; at < bytes.length; at += 4096) {
        yield* step((done) => parser.write(bytes.subarray(at, at + 4096), done));
        if (count >= (most ?? Infinity)) return;
      }
    }
    yield* step((done) => parser.end(done));
  } finally {
    parser.destroy();
  }
}

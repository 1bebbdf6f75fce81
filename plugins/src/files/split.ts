import { createReadStream } from "node:fs";
import { appendFile } from "node:fs/promises";
import { Budget, compilePattern, DEFAULT_LIMITS, TaskFailure } from "@millrace/core";
import { parseByteSize } from "./byte-size.ts";
import { digestOf } from "./key-digest.ts";
import { bytesOf, readRows, type Row, toRow } from "./rows.ts";
import { openSpool } from "./spool.ts";

/** Rows that are sorted into groups wait in memory up to this size, and then go to disk. */
const HELD_BYTES = 4 * 1024 * 1024;
const MAX_GROUPS = 10_000;

/** The first of these that is given decides: `regexPattern`, `bytes`, `partitions`, `rows`. */
export interface SplitRule {
  /** Rows go together if its first group matches the same text. Those that it does not match are dropped. */
  readonly regexPattern?: string;
  /** A part ends with the row that takes it to this size. A number, or text such as `10MB`. */
  readonly bytes?: number | string;
  /** Rows are dealt out in turn. */
  readonly partitions?: number;
  readonly rows?: number;
  /** Written after each row. A line feed by default. */
  readonly separator?: string;
}

type Part = AsyncIterable<Uint8Array>;

/** The parts of a file, none of them empty. Read each to its end before asking for the next. */
export function split(body: AsyncIterable<Uint8Array>, rule: SplitRule): AsyncGenerator<Part> {
  const { regexPattern, bytes, partitions, rows } = rule;
  const [batches, separator] = [readRows(body), toRow(rule.separator ?? "\n")];
  if (regexPattern !== undefined) return grouped(batches, separator, firstGroupOf(regexPattern));
  if (bytes !== undefined) return inRuns(batches, separator, parseSize(bytes), (row) => row.length + separator.length);
  if (partitions !== undefined) return grouped(batches, separator, (_, index) => index % partitions);
  if (rows !== undefined) return inRuns(batches, separator, rows, () => 1);
  throw new TaskFailure('say how to split the file, with "rows", "bytes" or "partitions"');
}

function parseSize(size: number | string): number {
  const bytes = parseByteSize(String(size)) ?? 0;
  if (bytes >= 1) return bytes;
  throw new TaskFailure(`"bytes" must be a size such as 4096, 64KB or 10MB, not "${size}"`);
}

async function* inRuns(
  batches: AsyncGenerator<Row[]>,
  separator: Row,
  limit: number,
  weigh: (row: Row) => number,
): AsyncGenerator<Part> {
  let [batch, at]: [Row[], number] = [[], 0];
  const hasMore = async (): Promise<boolean> => {
    if (at >= batch.length) [batch, at] = [((await batches.next()).value as Row[] | undefined) ?? [], 0];
    return at < batch.length;
  };
  async function* part(): Part {
    for (let weight = 0; weight < limit && (await hasMore());) {
      const first = at;
      while (weight < limit && at < batch.length) weight += weigh(batch[at++] ?? "");
      yield bytesOf(batch.slice(first, at).join(separator) + separator);
    }
  }
  try {
    while (await hasMore()) yield part();
  } finally {
    await batches.return(undefined);
  }
}

async function* grouped(
  batches: AsyncIterable<Row[]>,
  separator: Row,
  keyOf: (row: Row, index: number) => string | number | undefined,
): AsyncGenerator<Part> {
  const spool = await openSpool();
  const groups = new Map<string | number, Row[]>();
  let [index, held] = [0, 0];
  const flush = async (): Promise<void> => {
    for (const [number, rows] of [...groups.values()].entries()) {
      if (rows.length > 0) await appendFile(spool.pathOf(number), rows.splice(0).join(separator) + separator, "latin1");
    }
    held = 0;
  };
  try {
    for await (const batch of batches) {
      for (const row of batch) {
        // A dropped row counts too: the rows that are held keep the whole of their chunk in memory.
        held += row.length + 1;
        const key = keyOf(row, index++);
        if (key === undefined) continue;
        if (groups.get(key)?.push(row) === undefined) groups.set(key, [row]);
        if (groups.size > MAX_GROUPS) throw new TaskFailure(`a file can be dealt into ${MAX_GROUPS} parts at most`);
      }
      if (held > HELD_BYTES) await flush();
    }
    await flush();
    for (let number = 0; number < groups.size; number++) yield readLater(spool.pathOf(number));
  } finally {
    await spool.remove();
  }
}

async function* readLater(path: string): Part {
  yield* createReadStream(path) as Part;
}

function firstGroupOf(source: string): (row: Row) => string | undefined {
  const pattern = compilePattern(source);
  if (!pattern.hasGroup(1)) throw new TaskFailure('"regexPattern" needs a group in parentheses, to sort the rows by');
  return (row) => {
    const match = pattern.matches(bytesOf(row).toString(), new Budget(DEFAULT_LIMITS)).next().value;
    return match && digestOf(match.group(1) ?? "");
  };
}

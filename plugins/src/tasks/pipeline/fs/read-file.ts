import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { type Log, TaskFailure } from "@millrace/core";
import { untilAborted } from "../../../files/staging.ts";
import { readText } from "../../../files/text-stream.ts";
import { type Batch, batchOf, batchOfColumns } from "../batch.ts";
import type { SourceContext } from "../stage.ts";
import { withMetadata } from "./listing.ts";
import type { FsSource } from "./properties.ts";
import { readCsvFile } from "./read-csv.ts";
import { readJsonFile } from "./read-json.ts";
import type { Column } from "./schema.ts";
import type { SourceFile } from "./topic.ts";

const GZIP = /\.gz$/i;

/** The records of one CSV or JSON file. Each failure and each line of the log names it. */
export async function* readFile(
  file: SourceFile,
  { format, meta }: FsSource,
  columns: readonly Column[] | undefined,
  { abilities, reject }: SourceContext,
): AsyncGenerator<Batch> {
  const log: Log = (level, message) => abilities.log(level, `${file.url}: ${message}`);
  async function refuse(problem: string, payload: string): Promise<void> {
    if (meta["ignore-parse-errors"]) return reject(`${file.url}: ${problem}`, payload);
    throw new TaskFailure(`${problem}. To set such records aside, set ignore-parse-errors: true`);
  }
  try {
    const read = (format ?? formatOf(file.key)) === "csv" ? readCsvFile : readJsonFile;
    const body = await file.open();
    if (!body) return log("WARN", "It was deleted before it could be read.");
    const bytes = untilAborted(GZIP.test(file.key) ? unzipped(body) : body, abilities.signal);
    const text = readText(bytes, meta.encoding, () =>
      log("WARN", "It is not UTF-8, so it is read as Windows-1252. If it is in another, set encoding."),
    );
    for await (const found of read(text, { meta, columns, log, refuse })) {
      const records = meta.includeFileMetadata ? withMetadata(found, file) : found;
      yield Array.isArray(records)
        ? batchOf(records.map((entries) => ({ kind: "map", entries })))
        : batchOfColumns(records);
    }
  } catch (cause) {
    throw cause instanceof TaskFailure ? new TaskFailure(`${file.url}: ${cause.message}`, { cause }) : cause;
  }
}

function formatOf(key: string): "csv" | "json" {
  const name = key.replace(GZIP, "");
  if (/\.[ct]sv$/i.test(name)) return "csv";
  if (/\.(json|jsonl|ndjson)$/i.test(name)) return "json";
  throw new TaskFailure('its name does not say what it is. Set "format" to csv, json or list');
}

async function* unzipped(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    // A failure reaches the loop, so the callback has nothing to do.
    yield* pipeline(body, createGunzip({ chunkSize: 64 * 1024 }), () => undefined) as AsyncIterable<Uint8Array>;
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException).code?.startsWith("Z_")) throw cause;
    throw new TaskFailure(`it is not a whole gzip file: ${(cause as Error).message}`, { cause });
  }
}

import { createReadStream } from "node:fs";
import { access, constants } from "node:fs/promises";
import { join, resolve } from "node:path";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { restoreDatabase } from "@millrace/prisma";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import type { DataDirOptions } from "../groups/registry.ts";
import { readSettings } from "../settings.ts";
import { describeStorage } from "../settings/storage.ts";
import { counted, stdout, warn } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";
import { withDatabaseUrl } from "../wiring/database-url.ts";

export async function restore(file: string, options: DataDirOptions): Promise<number> {
  const [settings, dataDir] = [readSettings(warn), resolve(options.dataDir)];
  let rows: number;
  try {
    await access(file, constants.R_OK);
    rows = await withDatabaseUrl(settings, dataDir, (url, signal) => restoreDatabase(url, unpack(file, signal)));
  } catch (error) {
    throw new CommandFailure(`can't restore ${file}: ${reasonOf(error)}`);
  }
  const storage = describeStorage(settings.storage, dataDir);
  printResult(stdout, options, { file, rows, storage }, [
    `Restored ${counted(rows, "row")} from ${file}.`,
    `Start with the old master key: set MILLRACE_MASTER_KEY, or copy it to ${join(dataDir, "master.key")}.`,
    `A backup has no content of files. Put your copy of them in ${storage}.`,
  ]);
  return EXIT.ok;
}

async function* unpack(file: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  try {
    // A failure of either stream is thrown by reading the last.
    yield* pipeline(createReadStream(file, { signal }), createGunzip(), () => undefined);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith("Z_")) throw error;
    throw new Error("it is cut short, damaged, unpacked from its gzip, or not a Millrace backup", { cause: error });
  }
}

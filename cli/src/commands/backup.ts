import { createWriteStream, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { dumpDatabase } from "@millrace/prisma";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import type { DataDirOptions } from "../groups/registry.ts";
import { readSettings } from "../settings.ts";
import { describeStorage } from "../settings/storage.ts";
import { counted, stdout, warn } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";
import { checkDatabaseExists, withDatabaseUrl } from "../wiring/database-url.ts";
import { writeWhole } from "../write-whole.ts";

export async function backup(file: string, options: DataDirOptions): Promise<number> {
  const [settings, dataDir] = [readSettings(warn), resolve(options.dataDir)];
  if (existsSync(file)) throw new CommandFailure(`${file} already exists. Choose another name.`, EXIT.invalid);
  checkDatabaseExists(settings, dataDir);

  const rows = await writeWhole(file, (draft) =>
    withDatabaseUrl(settings, dataDir, (url, signal) =>
      dumpDatabase(url, (text) =>
        pipeline(text, createGzip(), createWriteStream(draft, { mode: 0o600, flags: "wx", flush: true }), { signal }),
      ),
    ),
  ).catch((error: unknown) => {
    throw new CommandFailure(`can't back up to ${file}: ${reasonOf(error)}`);
  });
  const key = settings.masterKey === undefined ? join(dataDir, "master.key") : "MILLRACE_MASTER_KEY";
  const storage = describeStorage(settings.storage, dataDir);
  printResult(stdout, options, { file, rows, storage }, [
    `Wrote ${counted(rows, "row")} to ${file}.`,
    `The master key is not in it. Keep ${key} too, or secrets, and executions that hold them, can't be opened.`,
    `Nor is the content of files. Copy ${storage} now, if it exists.`,
  ]);
  return EXIT.ok;
}

import { resolve } from "node:path";
import { INSTANCE_LOG } from "@millrace/prisma";
import { COMMAND_LINE } from "@millrace/services";
import { CommandFailure, EXIT } from "../failure.ts";
import type { DataDirOptions } from "../groups/registry.ts";
import { readSettings } from "../settings.ts";
import { counted, stdout, warn } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";
import { openDataDir, replaceKeyFile, retireOldKeyFile } from "../wiring/data-dir.ts";
import { checkDatabaseExists, withDatabase, withDatabaseUrl } from "../wiring/database-url.ts";
import { explained } from "../wiring/explained.ts";

export async function rotateKey(options: DataDirOptions): Promise<number> {
  const [settings, dataDir] = [readSettings(warn), resolve(options.dataDir)];
  checkDatabaseExists(settings, dataDir);
  // Only with the embedded database is it certain that no server is running with the key that is in the file.
  const usesFile = settings.masterKey === undefined && settings.databaseUrl === undefined;
  if (!usesFile && (settings.masterKey === undefined || settings.oldMasterKey === undefined)) {
    const message = "set MILLRACE_MASTER_KEY to the new key and MILLRACE_OLD_MASTER_KEY to the old, as on every server";
    throw new CommandFailure(message, EXIT.invalid);
  }
  const rotation = withDatabaseUrl(settings, dataDir, async (url, signal) => {
    if (usesFile) await replaceKeyFile(dataDir);
    const { sealKeys } = await openDataDir(dataDir, settings);
    return withDatabase(url, sealKeys, async (database) => {
      const total = await database.resealing.resealAll(signal);
      const event = { ...COMMAND_LINE, at: new Date(), actor: "the command line", details: JSON.stringify(total) };
      await database.of(INSTANCE_LOG).audit.add({ ...event, action: "masterKey.rotate", target: "the instance" });
      return total;
    });
  });
  const { resealed, closed } = await explained("rotate the master key", rotation);
  if (!options.json) stdout.line(`Encrypted ${counted(resealed, "value")} anew.`);
  const oldKeyFile = usesFile ? await retireOldKeyFile(dataDir) : null;
  const old = usesFile ? `now in ${oldKeyFile}` : "in MILLRACE_OLD_MASTER_KEY";
  if (closed > 0) {
    throw new CommandFailure(
      `neither the new key nor the old, ${old}, opens ${counted(closed, "more value")}. ` +
        "Give the key that does as MILLRACE_OLD_MASTER_KEY, and run this again.",
    );
  }
  printResult(stdout, options, { resealed, oldKeyFile }, [
    `Only earlier backups need the old key, ${old}. Keep it somewhere else.`,
  ]);
  return EXIT.ok;
}

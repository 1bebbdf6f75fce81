import { resolve } from "node:path";
import { verifyAuditLogs } from "@millrace/services";
import { EXIT } from "../failure.ts";
import type { DataDirOptions } from "../groups/registry.ts";
import { readSettings } from "../settings.ts";
import { stdout, warn } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";
import { checkDatabaseExists, withDatabase, withDatabaseUrl } from "../wiring/database-url.ts";
import { explained } from "../wiring/explained.ts";

export interface VerifyOptions extends DataDirOptions {
  readonly hash?: readonly string[];
}

export async function verifyAudit(options: VerifyOptions): Promise<number> {
  const [settings, dataDir] = [readSettings(warn), resolve(options.dataDir)];
  checkDatabaseExists(settings, dataDir);
  const { chains, missing } = await explained(
    "verify the audit log",
    withDatabaseUrl(settings, dataDir, (url) =>
      withDatabase(url, [], (opened) => verifyAuditLogs(opened, options.hash)),
    ),
  );
  const lines = chains.map(({ tenant, length, head, problem }) => {
    const name = tenant ? `tenant ${tenant}` : "the instance";
    return `${name}: ${problem ? `BROKEN: ${problem}` : `sound up to entry ${length}, whose hash is ${head}`}`;
  });
  if (chains.length === 0) lines.push("The audit log is empty.");
  for (const hash of missing) lines.push(`BROKEN: no sound entry has the hash ${hash}`);
  const sound = missing.length === 0 && !chains.some(({ problem }) => problem);
  const logs = chains.map(({ tenant, length, head, problem = null }) => ({
    tenant: tenant || null,
    length,
    hash: head,
    problem,
  }));
  printResult(stdout, options, { sound, logs, missing }, lines);
  return sound ? EXIT.ok : EXIT.failed;
}

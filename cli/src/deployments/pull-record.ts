import { text } from "node:stream/consumers";
import type { DeploymentFolder } from "@millrace/plugins/deployments";
import { z } from "zod";

const FILE = ".millrace-pulled.json";

/** By path, the digest that each file had when it last matched the server. It tells a local edit from a remote one. */
export type PullRecord = Map<string, string>;

export async function readRecord(folder: DeploymentFolder): Promise<PullRecord> {
  const written = (await folder.has(FILE)) ? await text(folder.read(FILE)) : "{}";
  try {
    return new Map(Object.entries(z.record(z.string(), z.string()).parse(JSON.parse(written))));
  } catch {
    // Without it every difference counts as a local edit, so nothing is lost.
    return new Map();
  }
}

export function writeRecord(folder: DeploymentFolder, record: PullRecord): Promise<void> {
  const entries = [...record].sort(([a], [b]) => (a < b ? -1 : 1));
  return folder.write(FILE, `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
}

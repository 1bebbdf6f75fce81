import { createHmac, randomBytes } from "node:crypto";
import { constants } from "node:fs";
import { access, link, mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { CommandFailure, ignoring, reasonOf } from "../failure.ts";
import type { Settings } from "../settings.ts";

const [KEY_FILE, OLD_KEY_FILE] = ["master.key", "master.key.old"];

/** Each use has a key of its own, so that none gives away another. */
export interface Keys {
  /** The current one, and during a rotation the one before it. */
  readonly sealKeys: readonly string[];
  readonly sessionSecret: string;
  readonly setupToken: string;
}

/** Creates the data folder, and in it a master key unless one is given. */
export async function openDataDir(folder: string, given: Pick<Settings, "masterKey" | "oldMasterKey">): Promise<Keys> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await access(folder, constants.W_OK);
    const masterKey = given.masterKey ?? (await readMasterKey(join(folder, KEY_FILE)));
    const older = [given.oldMasterKey, await readKey(join(folder, OLD_KEY_FILE))].filter((key) => key !== undefined);
    return {
      sealKeys: [masterKey, ...older].map((key) => derive(key, "seal")),
      sessionSecret: derive(masterKey, "session"),
      setupToken: derive(masterKey, "setup"),
    };
  } catch (error) {
    throw new CommandFailure(
      `can't write to the data folder ${folder}: ${reasonOf(error)}. Choose another with --data-dir.`,
    );
  }
}

/** Puts a new key in the file and keeps the old beside it. If that has been done and not finished, it does nothing. */
export async function replaceKeyFile(folder: string): Promise<void> {
  const [path, oldPath] = [join(folder, KEY_FILE), join(folder, OLD_KEY_FILE)];
  await link(path, oldPath).catch(ignoring("EEXIST"));
  if ((await readKey(path)) === (await readKey(oldPath))) await rename(await draftKey(path), path);
  // Nothing may be encrypted under a key that a power cut could still take away.
  const handle = await open(folder);
  await handle.sync().finally(() => handle.close());
}

/** Stops using the old key. It is kept under the name that this returns, because earlier backups need it. */
export async function retireOldKeyFile(folder: string): Promise<string> {
  const retired = join(folder, `${KEY_FILE}.until-${new Date().toISOString().replaceAll(":", "-")}`);
  await rename(join(folder, OLD_KEY_FILE), retired);
  return retired;
}

function derive(masterKey: string, use: string): string {
  return createHmac("sha256", masterKey).update(use).digest("base64url");
}

async function readKey(path: string): Promise<string | undefined> {
  return (await readFile(path, "utf8").catch(ignoring("ENOENT")))?.trim();
}

async function readMasterKey(path: string): Promise<string> {
  const stored = await readKey(path);
  if (stored !== undefined) return stored;
  // Linked into place whole, so that neither a crash nor a second process can leave half a key.
  const draft = await draftKey(path);
  await link(draft, path).catch(ignoring("EEXIST"));
  await rm(draft);
  return readMasterKey(path);
}

async function draftKey(path: string): Promise<string> {
  const draft = `${path}.${process.pid}`;
  await writeFile(draft, `${randomBytes(32).toString("base64url")}\n`, { mode: 0o600, flush: true });
  return draft;
}

import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { TaskFailure } from "@millrace/core";
import { type Bytes, through } from "../../../../files/byte-streams.ts";
import { openInFolder, writeInFolder } from "../../../../files/folder.ts";
import { untilAborted } from "../../../../files/staging.ts";
import type { SnowflakeSession } from "../session.ts";
import { blobStorage } from "./blobs.ts";
import { decryptWith, encryptFor, type StageKey } from "./encryption.ts";
import type { StageInfo, Storage } from "./storage.ts";

/** Snowflake's answer to PUT or GET, which leaves it to the client to move the files. */
export interface Transfer {
  readonly stageInfo: StageInfo;
  readonly src_locations: readonly string[];
  readonly localLocation?: string;
  readonly autoCompress?: boolean;
  readonly sourceCompression?: string;
  readonly overwrite?: boolean;
  /** One for PUT, and one for each file of GET. None if the cloud does the encrypting. */
  readonly encryptionMaterial?: StageKey | readonly (StageKey | null)[] | null;
  readonly presignedUrls?: readonly (string | null)[];
}

/** Gives the size of what was sent, or nothing if a file of that name is there and is to be kept. */
export function putFile(
  session: SnowflakeSession,
  transfer: Transfer,
  { name, body, folder }: { name: string; body: () => Bytes; folder: string },
): Promise<number | undefined> {
  return withStorage(session, transfer.stageInfo, async (storage) => {
    if (!transfer.overwrite && (await storage.has(name))) return undefined;
    const [key] = [transfer.encryptionMaterial].flat();
    const { cipher, envelope } = key ? encryptFor(key) : {};
    const hash = createHash("sha256");
    async function* hashed(): AsyncGenerator<Uint8Array> {
      for await (const part of untilAborted(body(), session.abilities.signal)) {
        hash.update(part);
        yield part;
      }
    }
    // The size and the digest are sent ahead of the content, so that waits on the disk.
    const spool = join(folder, `.stage-${randomUUID()}`);
    try {
      await writeInFolder(folder, spool, cipher ? through(hashed(), () => cipher) : hashed());
      const { size } = await openInFolder(folder, spool);
      await storage.write(name, { size, digest: hash.digest("base64"), envelope, open: () => createReadStream(spool) });
      return size;
    } finally {
      await rm(spool, { force: true });
    }
  });
}

/** Lends the content of the file at this position in `src_locations`. */
export function getFile<Kept>(
  session: SnowflakeSession,
  { stageInfo, src_locations: names, encryptionMaterial, presignedUrls }: Transfer,
  index: number,
  keep: (body: Bytes) => Promise<Kept>,
): Promise<Kept> {
  return withStorage(session, { ...stageInfo, presignedUrl: presignedUrls?.[index] }, async (storage) => {
    const { body, envelope } = await storage.read(names[index] ?? "");
    const key = [encryptionMaterial].flat()[index];
    if (envelope && !key) throw new TaskFailure("the file is encrypted, and Snowflake gave no key for it");
    return keep(
      untilAborted(key && envelope ? through(body, () => decryptWith(key, envelope)) : body, session.abilities.signal),
    );
  });
}

async function withStorage<Result>(
  { web, abilities: { signal } }: SnowflakeSession,
  stage: StageInfo,
  work: (storage: Storage) => Promise<Result>,
): Promise<Result> {
  // The protocol also has LOCAL_FS, with which a server could name any folder of the worker.
  if (!["S3", "AZURE", "GCS"].includes(stage.locationType)) {
    throw new TaskFailure(`a stage must be in S3, Azure or Google Cloud, and this one is in ${stage.locationType}`);
  }
  const storage =
    stage.locationType === "S3"
      ? (await import("./s3.ts")).s3Storage(stage, web.tcp, signal)
      : blobStorage(stage, web, signal);
  return work(storage).finally(() => storage.close?.());
}

export function literal(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

import { createHash } from "node:crypto";
import { TaskFailure } from "@millrace/core";
import type { StoredBlob } from "@millrace/prisma";
import type { App } from "../app.ts";
import { readBlob } from "./blobs.ts";

/** A blob's SHA-256. One that has none yet is read, once. Undefined if storage has lost its bytes. */
export async function digestOf(app: App, tenant: string, blob: StoredBlob): Promise<string | undefined> {
  const { blobs } = app.database.of(tenant);
  const known = await blobs.digest(blob.blobId);
  if (known) return known;
  const hash = createHash("sha256");
  try {
    for await (const chunk of readBlob(app, tenant, blob)) hash.update(chunk);
  } catch (error) {
    if (error instanceof TaskFailure) return undefined;
    throw error;
  }
  const sha256 = hash.digest("hex");
  await blobs.setDigest(blob.blobId, sha256);
  return sha256;
}

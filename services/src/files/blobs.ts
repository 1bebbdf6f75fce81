import { createHash } from "node:crypto";
import { type Content, TaskFailure } from "@millrace/core";
import type { StoredBlob } from "@millrace/prisma";
import type { App, AppParts } from "../app.ts";
import { newId } from "../ids.ts";

/** The longest that writing one file may take. The cleaner takes an older, unfinished one for abandoned. */
const WRITING_TIME = 24 * 3_600_000;

export function blobKey(tenant: string, id: string): string {
  return `${tenant}/${id}`;
}

/** Stores content, within the tenant's quota. The cleaner removes it again unless a row soon names it. */
export async function writeBlob(app: App, tenant: string, content: Content, signal?: AbortSignal): Promise<StoredBlob> {
  const { blobs } = app.database.of(tenant);
  const blob = { blobId: newId(), size: 0 };
  const key = blobKey(tenant, blob.blobId);
  const meter = await app.quotas.meter(tenant);
  const hash = createHash("sha256");
  async function* measured(): AsyncIterable<Uint8Array> {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
      signal?.throwIfAborted();
      blob.size += chunk.length;
      meter.add(chunk.length);
      hash.update(chunk);
      yield chunk;
    }
  }
  try {
    await blobs.begin(blob.blobId, app.now() + WRITING_TIME);
    await app.blobs.put(key, measured());
  } catch (error) {
    meter.end("dropped");
    throw error;
  }
  meter.end("kept");
  if (await blobs.finish(blob, app.now(), hash.digest("hex"))) return blob;
  await app.blobs.delete(key);
  throw new TaskFailure("the file took more than a day to write, and was dropped");
}

/** It opens nothing until it is read. */
export async function* readBlob(
  { blobs }: Pick<AppParts, "blobs">,
  tenant: string,
  { blobId, size }: StoredBlob,
): AsyncIterable<Uint8Array> {
  const body = await blobs.get(blobKey(tenant, blobId));
  let found = 0;
  for await (const chunk of body ?? []) {
    found += chunk.length;
    yield chunk;
  }
  if (!body || found !== size)
    throw new TaskFailure(
      `the file's content is ${body ? "damaged in" : "missing from"} storage. The operator should check that ` +
        "every server has the same MILLRACE_STORAGE_ settings, and that the files were restored with the database",
    );
}

import { describeLimit, type OpenFile, safeFileName, storedFileUri } from "@millrace/core";
import type { StoredBlob, StoredExecution } from "@millrace/prisma";
import { type Actor, authorize, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { notFound, refuseFailure, ServiceError } from "../errors.ts";
import { checkNamespaceName } from "../namespaces/names.ts";
import { type CountedPage, type PageRequest, readPage } from "../pages.ts";
import { writeBlob } from "./blobs.ts";
import { findFile, personReader } from "./find-file.ts";

/** How long an upload waits to be given to an execution. */
const UPLOAD_TIME = 24 * 3_600_000;

export interface ShownFile {
  readonly uri: string;
  readonly name: string;
  readonly size: number;
}

export interface Upload {
  /** It is not read until the caller is known to be allowed. */
  readonly body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** What the sender says that it is, so that one which is too large is refused before it is sent. */
  readonly size?: number;
}

export class UploadTooLarge extends ServiceError {
  constructor({ settings }: App) {
    super("LIMIT_EXCEEDED", `the file is too large: ${describeLimit(settings.limits, "uploadBytes")}`);
  }
}

export async function writeUpload(app: App, tenant: string, { body, size = 0 }: Upload): Promise<StoredBlob> {
  const limit = app.settings.limits.uploadBytes;
  if (size > limit) throw new UploadTooLarge(app);
  async function* limited(): AsyncIterable<Uint8Array> {
    let length = 0;
    for await (const chunk of body) {
      if ((length += chunk.length) > limit) throw new UploadTooLarge(app);
      yield chunk;
    }
  }
  return writeBlob(app, tenant, limited());
}

/** Keeps a file for a day, for its sender to give as a FILE input or in answer to a pause. */
export async function uploadFile(
  app: App,
  actor: Actor,
  { namespace, name: given, ...upload }: Upload & { readonly namespace: string; readonly name: string },
): Promise<ShownFile> {
  if (!may(actor, "execution:resume", namespace)) authorize(actor, "execution:start", namespace);
  checkNamespaceName(namespace);
  const [blob, name] = [await writeUpload(app, actor.tenant, upload), safeFileName(given)];
  const uri = storedFileUri(namespace, ["_uploads", blob.blobId], name);
  await change(app, actor, async ({ files }, record) => {
    const file = { ...blob, uri, name, namespace, uploadedBy: actor.userId, savedAt: new Date(app.now()) };
    await files.add(file, app.now() + UPLOAD_TIME);
    record("file.upload", namespace, { id: blob.blobId, size: blob.size });
  });
  return { uri, name, size: blob.size };
}

/** `version` is for a namespace file. */
export async function openFile(app: App, actor: Actor, uri: string, version?: number): Promise<ShownFile & OpenFile> {
  const { steps } = app.database.of(actor.tenant);
  const file = await findFile(app, steps, personReader(actor), uri, version).catch(refuseFailure);
  if (!file) notFound(version === undefined ? `file ${uri}` : `version ${version} of the file ${uri}`);
  return { ...file, uri };
}

export async function listExecutionFiles(
  app: App,
  actor: Actor,
  { id, namespace }: Pick<StoredExecution, "id" | "namespace">,
  request: PageRequest,
): Promise<CountedPage<ShownFile>> {
  authorize(actor, "execution:read", namespace);
  const { files } = app.database.of(actor.tenant);
  const page = await readPage(
    request,
    (limit) => files.ofExecution(id, limit, request.after ?? ""),
    ({ uri }) => uri,
  );
  return { ...page, totalCount: () => files.count(id) };
}

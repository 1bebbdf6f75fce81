import { createHash } from "node:crypto";
import { type DeploymentFile, itemId, type ItemKey, namespaceFilePath, parseFileUri } from "@millrace/core";
import type { StoredBlob } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { badInput } from "../errors.ts";
import { digestOf } from "../files/digests.ts";
import { writeUpload } from "../files/files.ts";
import { checkNamespaceName, isNamespaceName } from "../namespaces/names.ts";
import type { Problems } from "./problems.ts";
import { isWithin, withDigest } from "./pull.ts";

/** How long content waits for the transaction that names it. */
const STAGING_TIME = 6 * 3_600_000;

export interface CheckedFile extends ItemKey, Pick<DeploymentFile, "file" | "content"> {
  readonly sha256: string;
  /** Its content, once that is in storage. */
  readonly blob?: StoredBlob;
}

/** Authorizes each file that is within the roots, and finds its digest. */
export async function checkFiles(
  app: App,
  actor: Actor,
  files: readonly DeploymentFile[],
  roots: readonly string[],
  problems: Problems,
): Promise<CheckedFile[]> {
  const checked: CheckedFile[] = [];
  for (const given of files) {
    const { file, namespace, content } = given;
    if (isNamespaceName(namespace)) {
      if (!isWithin(roots, namespace)) continue;
      authorize(actor, "flow:write", namespace);
    }
    await problems.noting({ file }, async () => {
      checkNamespaceName(namespace);
      const item = { kind: "FILE", namespace, name: namespaceFilePath(given.path), file, content } as const;
      if (problems.claim(item, item)) checked.push({ ...item, ...(await identify(app, actor, given)) });
    });
  }
  return checked;
}

async function identify(app: App, actor: Actor, given: DeploymentFile): Promise<Pick<CheckedFile, "sha256" | "blob">> {
  const { content, upload } = given;
  const claimed = given.sha256?.toLowerCase();
  if (claimed !== undefined && !/^[\da-f]{64}$/.test(claimed)) badInput('"sha256" must be 64 hexadecimal digits');
  if (content !== undefined && upload !== undefined) badInput('give "content" or "upload", and not both');
  const blob = upload === undefined ? undefined : await findUpload(app, actor, upload);
  const ofText = typeof content === "string" ? createHash("sha256").update(content).digest("hex") : undefined;
  const sha256 = blob ? await digestOf(app, actor.tenant, blob) : (ofText ?? claimed);
  if (sha256 === undefined) badInput('a file needs its "content", an "upload" or a "sha256"');
  if (claimed !== undefined && claimed !== sha256) badInput("it changed while it was being sent. Deploy again");
  return { sha256, blob };
}

async function findUpload(app: App, actor: Actor, uri: string): Promise<StoredBlob> {
  const address = parseFileUri(uri);
  const found = address.kind === "stored" ? await app.database.of(actor.tenant).files.find(address.uri) : undefined;
  if (!found || found.uploadedBy !== actor.userId) badInput(`you have no upload ${uri}. One is kept for a day`);
  return { blobId: found.blobId, size: found.size };
}

/** The ids of the files that are stored just so already. Afterwards, each stored one among them has its digest. */
export async function findUnchanged(app: App, tenant: string, files: readonly CheckedFile[]): Promise<Set<string>> {
  const wanted = new Map(files.map((file) => [itemId(file), file.sha256]));
  const namespaces = [...new Set(files.map(({ namespace }) => namespace))];
  const unchanged = new Set<string>();
  for (const item of await app.database.of(tenant).deployed.list(namespaces, ["FILE"])) {
    const id = itemId(item);
    if (wanted.has(id) && (await withDigest(app, tenant, item)).sha256 === wanted.get(id)) unchanged.add(id);
  }
  return unchanged;
}

/** Streams a file's content to storage, so that the transaction has only to name it. */
export async function stage(app: App, tenant: string, file: CheckedFile): Promise<CheckedFile> {
  const { content, namespace } = file;
  if (content === undefined) return file;
  const blob = await writeUpload(app, tenant, {
    body: typeof content === "string" ? [Buffer.from(content)] : content(),
  });
  // Nobody can ask for this address. Its row keeps the cleaner away while the other files are written.
  const row = { ...blob, uri: `staged:${blob.blobId}`, name: "", namespace, savedAt: new Date(app.now()) };
  await app.database.of(tenant).files.add(row, app.now() + STAGING_TIME);
  return { ...file, blob };
}

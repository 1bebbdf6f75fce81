import type { NamespaceFile, StoredBlob, TenantData } from "@millrace/prisma";
import type { App } from "../app.ts";
import type { Recorder } from "../audit/change.ts";
import { conflict, overLimit } from "../errors.ts";

// What people and flows both do to namespace files, inside a `change`.

export const [MAX_VERSIONS, MAX_NAMESPACE_FILES] = [100, 10_000];

export interface NewVersion extends StoredBlob, Pick<NamespaceFile, "namespace" | "path" | "savedBy"> {
  /** The version that this one is meant to follow, or 0 if the file must be new. */
  readonly baseVersion?: number;
}

export async function addVersion(
  app: App,
  data: TenantData,
  record: Recorder,
  next: NewVersion,
): Promise<NamespaceFile> {
  const { namespace, path, baseVersion } = next;
  const last = await data.namespaceFiles.find(namespace, path);
  if (baseVersion !== undefined && baseVersion !== (last?.version ?? 0)) {
    if (!last) conflict(`${path} has been deleted or moved since you read it`);
    conflict(baseVersion === 0 ? `${path} exists already` : `${last.savedBy} has changed ${path} since you read it`);
  }
  if (!last) {
    await checkRoom(data, namespace, path);
    checkFileCount((await data.namespaceFiles.count(namespace, "")) + 1);
    await data.namespaces.ensure(namespace);
  }
  const { blobId, size, savedBy } = next;
  const file = {
    namespace,
    path,
    version: (last?.version ?? 0) + 1,
    blobId,
    size,
    savedBy,
    savedAt: new Date(app.now()),
  };
  await appendVersions(app, data, record, [file]);
  return file;
}

export function checkFileCount(count: number): void {
  if (count > MAX_NAMESPACE_FILES) overLimit(`a namespace holds at most ${MAX_NAMESPACE_FILES} files`);
}

/** For a caller that knows the next versions, and that there is room. */
export async function appendVersions(
  app: App,
  { namespaceFiles }: TenantData,
  record: Recorder,
  files: readonly NamespaceFile[],
): Promise<void> {
  await namespaceFiles.add(files);
  const expired = files.map((file) => ({ ...file, version: file.version - MAX_VERSIONS }));
  await namespaceFiles.remove(
    expired.filter(({ version }) => version > 0),
    app.now(),
  );
  for (const { namespace, path, version, size } of files)
    record("file.write", `${namespace}/${path}`, { version, size });
}

export async function removeVersions(
  app: App,
  data: TenantData,
  record: Recorder,
  { namespace, path }: Pick<NamespaceFile, "namespace" | "path">,
): Promise<boolean> {
  const file = await data.namespaceFiles.find(namespace, path);
  if (file) await removeFiles(app, data, record, [file]);
  return file !== undefined;
}

/** Each is given by its newest version. */
export async function removeFiles(
  app: App,
  { namespaceFiles }: TenantData,
  record: Recorder,
  files: readonly Pick<NamespaceFile, "namespace" | "path" | "version">[],
): Promise<void> {
  await namespaceFiles.remove(files, app.now());
  for (const { namespace, path } of files) record("file.delete", `${namespace}/${path}`);
}

/** A namespace's files are copied into folders, where one name can't be both a file and a folder. */
export async function checkRoom({ namespaceFiles }: TenantData, namespace: string, path: string): Promise<void> {
  refuseObstacle(path, await namespaceFiles.obstacle(namespace, path));
}

export function refuseObstacle(path: string, other: string | undefined): void {
  if (other) conflict(`${path} can't be a file while ${other} is one`);
}

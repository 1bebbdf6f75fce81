import { isUtf8 } from "node:buffer";
import { buffer } from "node:stream/consumers";
import { namespaceFilePath } from "@millrace/core";
import type { NamespaceFile, StoredBlob, TenantData } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { Permission } from "../access/permissions.ts";
import type { App } from "../app.ts";
import { change, type Recorder } from "../audit/change.ts";
import { conflict, notFound, refuseFailure } from "../errors.ts";
import { checkNamespaceName } from "../namespaces/names.ts";
import { type CountedPage, type PageRequest, readPage } from "../pages.ts";
import { readBlob } from "./blobs.ts";
import { type Upload, writeUpload } from "./files.ts";
import { addVersion, checkRoom, removeVersions } from "./namespace-versions.ts";

// Flows run these files, so the permissions are those of flows.

const MAX_TEXT_BYTES = 1024 * 1024;

type Named = Pick<NamespaceFile, "namespace" | "path">;

export async function listNamespaceFiles(
  app: App,
  actor: Actor,
  namespace: string,
  request: PageRequest & { readonly prefix?: string | null },
): Promise<CountedPage<NamespaceFile>> {
  authorize(actor, "flow:read", namespace);
  checkNamespaceName(namespace);
  const [{ namespaceFiles }, prefix] = [app.database.of(actor.tenant), request.prefix?.replace(/^\/+/, "") ?? ""];
  const page = await readPage(
    request,
    (limit) => namespaceFiles.list(namespace, prefix, limit, request.after ?? ""),
    ({ path }) => path,
  );
  return { ...page, totalCount: () => namespaceFiles.count(namespace, prefix) };
}

export async function getNamespaceFile(app: App, actor: Actor, named: Named, version?: number): Promise<NamespaceFile> {
  return find(app.database.of(actor.tenant), check(actor, "flow:read", named), version);
}

export async function listFileVersions(app: App, actor: Actor, named: Named): Promise<NamespaceFile[]> {
  const { namespace, path } = check(actor, "flow:read", named);
  return app.database.of(actor.tenant).namespaceFiles.versions(namespace, path);
}

/** Undefined for a file that an editor could not show and save again unharmed. */
export async function namespaceFileText(
  app: App,
  actor: Actor,
  file: StoredBlob & Pick<NamespaceFile, "namespace">,
): Promise<string | undefined> {
  authorize(actor, "flow:read", file.namespace);
  if (file.size > MAX_TEXT_BYTES) return undefined;
  const bytes = await buffer(readBlob(app, actor.tenant, file)).catch(refuseFailure);
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;
}

export async function writeNamespaceFile(
  app: App,
  actor: Actor,
  request: Named & Upload & { readonly baseVersion?: number },
): Promise<NamespaceFile> {
  const named = check(actor, "flow:write", request);
  const blob = await writeUpload(app, actor.tenant, request);
  const next = { ...named, ...blob, savedBy: actor.email, baseVersion: request.baseVersion };
  return change(app, actor, (data, record) => addVersion(app, data, record, next));
}

/** Makes an earlier version's content the newest version. */
export async function restoreNamespaceFile(
  app: App,
  actor: Actor,
  given: Named,
  version: number,
): Promise<NamespaceFile> {
  const named = check(actor, "flow:write", given);
  return change(app, actor, async (data, record) =>
    addVersion(app, data, record, { ...(await find(data, named, version)), savedBy: actor.email }),
  );
}

/** Its versions go with it. */
export async function moveNamespaceFile(
  app: App,
  actor: Actor,
  given: Named,
  destination: string,
): Promise<NamespaceFile> {
  const { namespace, path } = check(actor, "flow:write", given);
  const { path: to } = check(actor, "flow:write", { namespace, path: destination });
  return change(app, actor, async (data, record) => move(data, record, await find(data, { namespace, path }), to));
}

/** Moves a file, or a directory with all that is below it. If one file can't be moved, none is. */
export async function moveNamespaceTree(app: App, actor: Actor, given: Named, destination: string): Promise<void> {
  const from = check(actor, "flow:write", given);
  const to = check(actor, "flow:write", { ...from, path: destination });
  await change(app, actor, async (data, record) => {
    const files = await existingTree(data, from);
    if ((await treeAt(data, to)).length > 0) conflict(`/${to.path} exists already`);
    for (const file of files) {
      const { path } = check(actor, "flow:write", { ...to, path: to.path + file.path.slice(from.path.length) });
      await move(data, record, file, path);
    }
  });
}

/** Deletes a file, or a directory with all that is below it, in one transaction. */
export async function deleteNamespaceTree(app: App, actor: Actor, given: Named): Promise<void> {
  const named = check(actor, "flow:write", given);
  await change(app, actor, async (data, record) => {
    for (const { namespace, path } of await existingTree(data, named))
      await removeVersions(app, data, record, { namespace, path });
  });
}

/** With all its versions. */
export async function deleteNamespaceFile(app: App, actor: Actor, given: Named): Promise<boolean> {
  const named = check(actor, "flow:write", given);
  return change(app, actor, (data, record) => removeVersions(app, data, record, named));
}

async function move(data: TenantData, record: Recorder, file: NamespaceFile, to: string): Promise<NamespaceFile> {
  const { namespace, path } = file;
  if (await data.namespaceFiles.find(namespace, to)) conflict(`${to} exists already`);
  await data.namespaceFiles.move(namespace, path, to);
  // Only now, because the file's old name is no obstacle to its new one.
  await checkRoom(data, namespace, to);
  record("file.move", `${namespace}/${path}`, { to });
  return { ...file, path: to };
}

async function treeAt({ namespaceFiles }: TenantData, { namespace, path }: Named): Promise<NamespaceFile[]> {
  const file = await namespaceFiles.find(namespace, path);
  if (file) return [file];
  return namespaceFiles.list(namespace, `${path}/`, await namespaceFiles.count(namespace, `${path}/`), "");
}

async function existingTree(data: TenantData, named: Named): Promise<NamespaceFile[]> {
  const files = await treeAt(data, named);
  return files.length > 0 ? files : notFound(`file or directory /${named.path} in ${named.namespace}`);
}

function check(actor: Actor, permission: Permission, { namespace, path }: Named): Named {
  authorize(actor, permission, namespace);
  checkNamespaceName(namespace);
  try {
    return { namespace, path: namespaceFilePath(path) };
  } catch (error) {
    return refuseFailure(error);
  }
}

async function find(data: TenantData, { namespace, path }: Named, version?: number): Promise<NamespaceFile> {
  const what = `${version === undefined ? "" : `version ${version} of the `}file ${path} in ${namespace}`;
  return (await data.namespaceFiles.find(namespace, path, version)) ?? notFound(what);
}

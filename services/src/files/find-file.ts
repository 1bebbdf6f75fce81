import { type OpenFile, parseFileUri, safeFileName, TaskFailure } from "@millrace/core";
import { findLocalFile, type LocalPaths } from "@millrace/plugins";
import type { Authored, Steps, StoredBlob } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { Permission } from "../access/permissions.ts";
import type { AppParts } from "../app.ts";
import { refusalToReach } from "../namespaces/flow-reach.ts";
import { readBlob } from "./blobs.ts";

export type FileParts = Pick<AppParts, "blobs" | "settings">;

/** A step that holds a lock must read on its own connection, so finding a file uses nothing else. */
export type FileSources = Pick<Steps, "authors" | "namespaces" | "files" | "namespaceFiles" | "isTrusted">;

export interface FoundFile extends OpenFile {
  /** Absent for a file of this machine. */
  readonly blob?: StoredBlob;
}

/** Whoever asks for a file. Knowing its address is never enough. */
export interface Reader {
  readonly tenant: string;
  /** The one that `nsfile:///` means. */
  readonly namespace?: string;
  readonly executionId?: string;
  readonly userId?: string;
  /** Throws unless they have this permission there. */
  readonly check: (permission: Permission, namespace: string) => Promise<void> | void;
}

/** With no id, it is a flow that has no execution yet. */
export type Reading = Authored & { readonly tenant: string; readonly id?: string };

export function flowReader(sources: FileSources, execution: Reading): Reader {
  return {
    tenant: execution.tenant,
    namespace: execution.namespace,
    executionId: execution.id,
    async check(permission, namespace) {
      const refusal = await refusalToReach(sources, execution, permission, namespace);
      if (refusal) throw new TaskFailure(`can't use the files of ${namespace}: ${refusal}`);
    },
  };
}

/** `namespace` is that of the flow that they are giving a file to, if any. */
export function personReader(actor: Actor, namespace?: string): Reader {
  const { tenant, userId } = actor;
  return { tenant, userId, namespace, check: (permission, home) => authorize(actor, permission, home) };
}

/** Undefined if there is no such file. `version` is for a namespace file. */
export async function findFile(
  app: FileParts,
  sources: FileSources,
  reader: Reader,
  uri: string,
  version?: number,
): Promise<FoundFile | undefined> {
  const address = parseFileUri(uri);
  const found = (name: string, { blobId, size, savedAt }: StoredBlob & { savedAt: Date }): FoundFile => {
    const blob = { blobId, size };
    const written = { at: savedAt.getTime(), mark: blobId };
    return { name, size, blob, written, body: readBlob(app, reader.tenant, blob) };
  };
  if (address.kind === "local") return findLocal(app, sources, reader, address.path);
  if (address.kind === "namespace") {
    const namespace = address.namespace ?? reader.namespace;
    if (namespace === undefined) throw new TaskFailure(`name the namespace, as in nsfile://company/${address.path}`);
    await reader.check("flow:read", namespace);
    const file = await sources.namespaceFiles.find(namespace, address.path, version ?? address.version);
    return file && found(safeFileName(file.path), file);
  }
  const file = await sources.files.find(address.uri, reader.executionId);
  // An upload is its sender's alone, until an execution is given it.
  if (!file || (file.uploadedBy && file.uploadedBy !== reader.userId)) return undefined;
  if (file.executionId && file.executionId !== reader.executionId) await reader.check("execution:read", file.namespace);
  return found(file.name, file);
}

export function noSuchFile(uri: string): never {
  throw new TaskFailure(`there is no file ${uri}`);
}

async function findLocal(
  app: FileParts,
  sources: FileSources,
  reader: Reader,
  path: string,
): Promise<FoundFile | undefined> {
  if (reader.namespace === undefined) throw new TaskFailure("a file:/// address is allowed only in a flow");
  // Whoever may write a flow could read it with one, and nobody else may.
  if (reader.userId !== undefined) await reader.check("flow:write", reader.namespace);
  return findLocalFile(path, await localPathsOf(app, sources));
}

/** Where on this machine the tenant's flows may look. */
export async function localPathsOf({ settings }: FileParts, sources: FileSources): Promise<LocalPaths> {
  if (!(await sources.isTrusted()))
    throw new TaskFailure("file:/// is not allowed for an untrusted tenant, whatever MILLRACE_ALLOWED_PATHS lists");
  return { allowed: settings.allowedPaths ?? [], hidden: settings.isolation.hiddenPaths ?? [] };
}

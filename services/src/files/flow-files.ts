import {
  type Abilities,
  type Caches,
  type CacheScope,
  type Files,
  type ListedFile,
  namespaceFilePath,
  type NamespaceFiles,
  namespaceFileUri,
  parseFileUri,
  safeFileName,
  storedFileUri,
  TaskFailure,
} from "@millrace/core";
import { createHash } from "node:crypto";
import { matchLocalFiles } from "@millrace/plugins";
import type { NamespaceFile } from "@millrace/prisma";
import type { Permission } from "../access/permissions.ts";
import type { App } from "../app.ts";
import { change, flowDoer } from "../audit/change.ts";
import { failTask } from "../errors.ts";
import { checkNamespaceName } from "../namespaces/names.ts";
import { readBlob, writeBlob } from "./blobs.ts";
import { findFile, flowReader, localPathsOf, noSuchFile, type Reading } from "./find-file.ts";
import { addVersion, MAX_NAMESPACE_FILES, removeVersions } from "./namespace-versions.ts";

const CACHE_TIME = 30 * 86_400_000;

/** The task run that uses the files. */
export interface FileUser {
  readonly execution: Reading & { readonly id: string };
  readonly taskId: string;
  readonly taskRun: number;
  /** Aborting stops a write. */
  readonly signal?: AbortSignal;
}

/** Files as a task sees them: only where its flow may reach. */
export function fileAbilities(app: App, user: FileUser): Pick<Abilities, "files" | "namespaceFiles" | "caches"> {
  return { files: filesOf(app, user), namespaceFiles: namespaceFilesOf(app, user), caches: cachesOf(app, user) };
}

function filesOf(app: App, { execution, taskId, taskRun, signal }: FileUser): Files {
  const { tenant, namespace, flowId, id: executionId } = execution;
  const { steps, files } = app.database.of(tenant);
  const reader = flowReader(steps, execution);
  return {
    async save(given, content) {
      const blob = await writeBlob(app, tenant, content, signal).catch(failTask);
      const name = safeFileName(given);
      const place = [flowId, "executions", executionId, "tasks", taskId, String(taskRun), blob.blobId];
      const uri = storedFileUri(namespace, place, name);
      await files.add({ ...blob, uri, name, namespace, executionId, savedAt: new Date(app.now()) });
      return { uri, size: blob.size };
    },
    open: async (uri) => (await findFile(app, steps, reader, uri)) ?? noSuchFile(uri),
    async stat(uri) {
      const file = await findFile(app, steps, reader, uri);
      return file && { name: file.name, size: file.size };
    },
    matchLocal: async (glob, limit) => matchLocalFiles(glob, await localPathsOf(app, steps), limit),
    async delete(uri) {
      const address = parseFileUri(uri);
      const file = address.kind === "stored" ? await files.find(address.uri, executionId) : undefined;
      if (address.kind === "stored" && !file) return false;
      if (file?.executionId !== executionId) throw new TaskFailure(`can't delete ${uri}: it is not this execution's`);
      return files.remove(file.uri, app.now(), executionId);
    },
    deleteOwn: () => files.removeOf(executionId, app.now()),
    async deleteOfSubflows() {
      const owners = await files.ownersBelow(executionId);
      for (const home of new Set(owners.map((owner) => owner.namespace))) await reader.check("execution:delete", home);
      const removed: string[][] = [];
      for (const { id } of owners) removed.push(await files.removeOf(id, app.now()));
      return removed.flat();
    },
  };
}

function namespaceFilesOf(app: App, { execution, signal }: FileUser): NamespaceFiles {
  const { tenant } = execution;
  const { steps } = app.database.of(tenant);
  const doer = flowDoer(execution);
  const within = async <T>(permission: Permission, namespace: string, work: () => Promise<T>): Promise<T> => {
    try {
      checkNamespaceName(namespace);
      await flowReader(steps, execution).check(permission, namespace);
      return await work();
    } catch (error) {
      return failTask(error);
    }
  };
  return {
    list: (namespace) =>
      within("flow:read", namespace, async () =>
        (await steps.namespaceFiles.list(namespace, "", MAX_NAMESPACE_FILES)).map(listed),
      ),
    write: (namespace, given, content) =>
      within("flow:write", namespace, async () => {
        const path = namespaceFilePath(given);
        const next = { ...(await writeBlob(app, tenant, content, signal)), namespace, path, savedBy: doer.email };
        return listed(await change(app, doer, (data, record) => addVersion(app, data, record, next)));
      }),
    delete: (namespace, given) =>
      within("flow:write", namespace, () =>
        change(app, doer, (data, record) =>
          removeVersions(app, data, record, { namespace, path: namespaceFilePath(given) }),
        ),
      ),
  };
}

function listed({ namespace, path, size }: NamespaceFile): ListedFile {
  return { path, size, uri: namespaceFileUri(namespace, path) };
}

function cachesOf(app: App, { execution: { tenant, namespace, flowId }, signal }: FileUser): Caches {
  const { files } = app.database.of(tenant);
  const uriOf = (scope: CacheScope, key: string): string =>
    `cache:${scope === "flow" ? `${namespace}/${flowId}` : ""}/${createHash("sha256").update(key).digest("hex")}`;
  return {
    async open(scope, key) {
      const file = await files.renew(uriOf(scope, key), app.now() + CACHE_TIME);
      return file && { savedAt: file.savedAt.getTime(), body: readBlob(app, tenant, file) };
    },
    async save(scope, key, content) {
      const blob = await writeBlob(app, tenant, content, signal).catch(failTask);
      const uri = uriOf(scope, key);
      // Of two that save at once either may win, and the cleaner removes the other's blob.
      await files.remove(uri, app.now());
      await files.add({ ...blob, uri, name: "", namespace, savedAt: new Date(app.now()) }, app.now() + CACHE_TIME);
    },
    delete: (scope, key) => files.remove(uriOf(scope, key), app.now()),
  };
}

import type { FileVersionPurge } from "@millrace/core";
import type { App } from "../app.ts";
import { change, flowDoer } from "../audit/change.ts";
import { MAX_NAMESPACE_FILES } from "./namespace-versions.ts";

/** Removes old versions of one namespace's files for a flow, each file's in a commit of its own. Says how many. */
export async function purgeVersions(
  app: App,
  flow: { readonly tenant: string; readonly namespace: string; readonly flowId: string },
  namespace: string,
  { matches, keep, before }: FileVersionPurge,
  signal: AbortSignal,
): Promise<number> {
  const doer = flowDoer(flow);
  const files = await app.database.of(flow.tenant).steps.namespaceFiles.list(namespace, "", MAX_NAMESPACE_FILES);
  let count = 0;
  for (const { path } of files.filter((file) => file.version > keep && matches(file.path))) {
    signal.throwIfAborted();
    count += await change(app, doer, async ({ namespaceFiles }, record) => {
      const older = (await namespaceFiles.versions(namespace, path)).slice(keep);
      const newest = older.find(({ savedAt }) => savedAt.getTime() <= before);
      if (!newest) return 0;
      await namespaceFiles.remove([newest], app.now());
      record("file.purge", `${namespace}/${path}`, { upToVersion: newest.version });
      return older.length - older.indexOf(newest);
    });
  }
  return count;
}

import { type Abilities, isFileUri, parseFileUri, type SavedFile, TaskFailure } from "@millrace/core";
import { matcher } from "./globs.ts";

/** The first files at an address or an absolute path. All but a stored file's may be a glob or a folder. */
export async function findFiles(
  path: string,
  limit: number,
  { files, namespaceFiles, origin }: Abilities,
): Promise<SavedFile[]> {
  if (path.startsWith("/")) return files.matchLocal(path, limit);
  if (!isFileUri(path))
    throw new TaskFailure(
      `"${path}" is not an absolute path or an address. For a namespace file, write nsfile:///${path}`,
    );
  const isWholeNamespace = /^nsfile:\/\/[^/]*\/$/.test(path);
  const address = parseFileUri(isWholeNamespace ? `${path}**` : path.replace(/(?<=[^/])\/$/, ""));
  if (address.kind === "local") return files.matchLocal(address.path, limit);
  if (address.kind === "stored" || address.version !== undefined) {
    const file = await files.stat(path);
    return file ? [{ uri: path, size: file.size }] : [];
  }
  const matches = await matcher([`glob:${address.path}`, `glob:${address.path}/**`]);
  const listed = await namespaceFiles.list(address.namespace ?? origin.namespace);
  return listed
    .filter((file) => matches(file.path))
    .slice(0, limit)
    .map(({ uri, size }) => ({ uri, size }));
}

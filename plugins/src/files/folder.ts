import { isUtf8 } from "node:buffer";
import { constants } from "node:fs";
import { chmod, link, open, readdir, readlink, stat, symlink, unlink, utimes, writeFile } from "node:fs/promises";
import { basename, dirname, isAbsolute, join } from "node:path";
import { type Content, TaskFailure } from "@millrace/core";
import { makeInside, naming, realInside, relativePath, statIfThere, unless } from "./folder-paths.ts";
import { matcher } from "./globs.ts";
import { type ArchiveEntry, readTar, writeTar } from "./tar.ts";

// The one way in which the server touches a task's folder. A script may have left symlinks, pipes and hard links in
// it, and the server has rights that the script has not. Call these only while nothing runs in the folder: runners
// end all of a command's processes before they return. Paths are relative to `root`, or absolute and inside it.

export { relativePath } from "./folder-paths.ts";

/** Without the bits that would run a file as its owner. */
const PERMISSIONS = 0o777;

/** Of all the paths in one archive, which are held in memory. */
const MAX_NAMES_LENGTH = 32_000_000;

/** Writes a file, and the folders above it. What was there is replaced, never written through. */
export function writeInFolder(root: string, path: string, content: Content, mode?: number): Promise<void> {
  return naming("write", path, async () => void (await write(root, path, content, mode)));
}

async function write(root: string, path: string, content: Content, mode?: number): Promise<string> {
  const target = await vacate(root, path);
  await writeFile(target, content, { flag: "wx" });
  if (mode !== undefined) await chmod(target, mode & PERMISSIONS);
  return target;
}

/** Makes a folder, and those above it, and gives its absolute path. */
export function makeInFolder(root: string, path: string): Promise<string> {
  return naming("make the folder", path, async () => {
    const made = await makeInside(root, relativePath(root, path), path);
    if (!(await stat(made)).isDirectory()) throw new TaskFailure(`can't make the folder "${path}": it is a file`);
    return made;
  });
}

/** A plain file, or one that a symlink inside the folder names. Nothing is held open until `body` is read. */
export function openInFolder(root: string, path: string): Promise<{ size: number; body: AsyncIterable<Uint8Array> }> {
  return naming("read", path, async () => {
    const real = await realInside(root, path);
    const found = await stat(real);
    if (!found.isFile()) throw new TaskFailure(`can't read "${path}": it is not a plain file`);
    return { size: found.size, body: read(real, found.ino, path) };
  });
}

/** Whether `openInFolder` would give it. */
export function hasFileInFolder(root: string, path: string): Promise<boolean> {
  return openInFolder(root, path).then(Boolean, () => false);
}

/**
 * The files that match any of the globs, sorted. Symlinks that name no folder are listed too, and it is for
 * `openInFolder` to refuse those that lead out. A symlink to a folder is not entered.
 */
export async function listFolder(root: string, globs: readonly string[]): Promise<string[]> {
  if (globs.length === 0) return [];
  const matches = await folderMatcher(root, globs);
  const paths: string[] = [];
  for await (const { path, kind } of walk(root, "")) {
    if (kind === "directory" || !matches(path)) continue;
    const isLinkToFolder = kind === "symlink" && (await stat(join(root, path)).catch(() => undefined))?.isDirectory();
    if (!isLinkToFolder) paths.push(path);
  }
  return paths.sort();
}

/**
 * An uncompressed tar of whatever matches the globs, or of everything. A folder that matches goes in whole. Modes,
 * times and symlinks are kept as they are; pipes, sockets and devices are left out.
 */
export function packFolder(root: string, globs?: readonly string[]): AsyncIterable<Uint8Array> {
  return writeTar(entriesOf(root, globs));
}

/**
 * Unpacks an uncompressed tar, and gives the paths of what it wrote. A symlink may name anything, as a venv's does,
 * but nothing is written through one that leads out. `keep` chooses entries by their relative path.
 */
export function unpackInFolder(
  root: string,
  tar: AsyncIterable<Uint8Array>,
  keep?: (path: string) => boolean,
): Promise<string[]> {
  return unpackEntries(root, readTar(tar), keep);
}

/** The same, for entries that have been read already. */
export async function unpackEntries(
  root: string,
  entries: AsyncIterable<ArchiveEntry>,
  keep: (path: string) => boolean = () => true,
): Promise<string[]> {
  const paths: string[] = [];
  let length = 0;
  for await (const entry of entries) {
    const path = relativePath(root, entry.path);
    if (path === "" || entry.kind === "special" || !keep(path)) continue;
    if ((length += path.length) > MAX_NAMES_LENGTH) throw new TaskFailure("there are too many files to unpack");
    await naming("unpack", path, () => place(root, path, entry));
    paths.push(path);
  }
  return paths;
}

async function place(root: string, path: string, entry: ArchiveEntry): Promise<void> {
  if (entry.kind === "symlink") return symlink(entry.target, await vacate(root, path));
  if (entry.kind === "hardlink") return link(await realInside(root, entry.target), await vacate(root, path));
  if (entry.kind === "file") {
    const target = await write(root, path, entry.body, entry.mode);
    if (entry.modified) await utimes(target, entry.modified, entry.modified);
    return;
  }
  // Its owner keeps the right to write in it, or the entries that follow could not be unpacked.
  await chmod(await makeInFolder(root, path), ((entry.mode ?? 0o755) & PERMISSIONS) | 0o700);
}

async function vacate(root: string, path: string): Promise<string> {
  const inside = relativePath(root, path);
  if (inside === "") throw new TaskFailure(`can't write "${path}": it is not the name of a file`);
  const target = join(await makeInside(root, dirname(inside), path), basename(inside));
  await unlink(target).catch(unless("ENOENT"));
  return target;
}

async function* read(real: string, inode: number, path: string): AsyncGenerator<Uint8Array> {
  // Should the file have been swapped since it was checked, a pipe must not block, and nothing else may be read.
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  const file = await naming("read", path, () => open(real, flags));
  try {
    if ((await file.stat()).ino !== inode) throw new TaskFailure(`"${path}" changed while it was being read`);
    yield* file.createReadStream({ autoClose: false }) as AsyncIterable<Buffer>;
  } finally {
    await file.close();
  }
}

/** What `packFolder` packs. No file is opened until its body is read. */
export async function* entriesOf(root: string, globs: readonly string[] | undefined): AsyncGenerator<ArchiveEntry> {
  const matches = globs ? await folderMatcher(root, globs) : () => true;
  let whole: string | undefined;
  for await (const { path, kind } of walk(root, "")) {
    if (whole === undefined || !path.startsWith(whole)) {
      if (!matches(path)) continue;
      whole = kind === "directory" ? `${path}/` : undefined;
    }
    const absolute = join(root, path);
    const found = await naming("read", path, () => statIfThere(absolute));
    if (!found) continue;
    const common = { path, mode: found.mode & PERMISSIONS, modified: found.mtime };
    if (kind === "file") yield { ...common, kind, size: found.size, body: read(absolute, found.ino, path) };
    else if (kind === "symlink") yield { ...common, kind, target: await readlink(absolute) };
    else yield { ...common, kind };
  }
}

/** `root` and `folder` must have no symlink in them. It enters none. */
export async function* walk(
  root: string,
  folder: string,
  enters: (path: string) => boolean = () => true,
): AsyncGenerator<{ path: string; kind: "file" | "directory" | "symlink" }> {
  const children = await naming("list", folder || ".", () =>
    readdir(join(root, folder), { withFileTypes: true, encoding: "buffer" }),
  );
  for (const child of children) {
    // As text it would name another entry, which may be of another kind.
    if (!isUtf8(child.name)) continue;
    const path = join(folder, child.name.toString());
    if (child.isFile()) yield { path, kind: "file" };
    else if (child.isSymbolicLink()) yield { path, kind: "symlink" };
    else if (child.isDirectory()) {
      yield { path, kind: "directory" };
      if (enters(path)) yield* walk(root, path, enters);
    }
  }
}

export function folderMatcher(root: string, globs: readonly string[]): Promise<(path: string) => boolean> {
  return matcher(
    globs.map((glob) => (isAbsolute(glob) || /(^|\/)\.\.(\/|$)/.test(glob) ? relativePath(root, glob) : glob)),
  );
}

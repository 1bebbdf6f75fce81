import { constants } from "node:fs";
import { open, readlink, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type OpenFile, TaskFailure } from "@millrace/core";

export interface LocalPaths {
  readonly allowed: readonly string[];
  /** These stay closed, even inside an allowed folder. */
  readonly hidden: readonly string[];
}

/** A file of this machine, or undefined if there is none. A refusal does not tell whether there is one. */
export async function findLocalFile(path: string, paths: LocalPaths): Promise<OpenFile | undefined> {
  const real = await allowedPath(path, paths);
  const facts = await stat(real).catch(() => undefined);
  if (facts && !facts.isFile()) throw new TaskFailure(`${path} is not a regular file`);
  if (!facts) return undefined;
  // A copy can keep the time of modification, and not that of the change.
  const written = { at: Math.floor(facts.mtimeMs), mark: `${facts.size} ${facts.mtimeMs} ${facts.ctimeMs}` };
  return { name: basename(path), size: facts.size, written, body: read(path, real) };
}

/** Where a path really leads. It throws a `TaskFailure` if flows may not look there. */
export async function allowedPath(path: string, { allowed, hidden }: LocalPaths): Promise<string> {
  const real = await withoutLinks(resolve(path));
  const isIn = async (folders: readonly string[]): Promise<boolean> =>
    (await Promise.all(folders.map(withoutLinks))).some((folder) => join(real, sep).startsWith(join(folder, sep)));
  if (!(await isIn(allowed)))
    throw new TaskFailure(`${path} is not in an allowed folder. The operator lists those in MILLRACE_ALLOWED_PATHS`);
  // The server's environment, with its keys, is a file under /proc.
  if (await isIn([...hidden, "/proc"]))
    throw new TaskFailure(`${path} is the server's own, and is not allowed whatever MILLRACE_ALLOWED_PATHS lists`);
  return real;
}

/** Resolves as much of a path as exists. */
async function withoutLinks(path: string): Promise<string> {
  return realpath(path).catch(async () => join(await withoutLinks(dirname(path)), basename(path)));
}

async function* read(path: string, real: string): AsyncIterable<Uint8Array> {
  const file = await open(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch(
    (cause: unknown) => {
      throw new TaskFailure(`${path} can't be read: ${(cause as NodeJS.ErrnoException).code ?? ""}`, { cause });
    },
  );
  try {
    // A folder on the way may have become a link since the check. Linux can say what was really opened.
    const opened = await readlink(`/proc/self/fd/${file.fd}`).catch(() => real);
    if (opened !== real || !(await file.stat()).isFile()) throw new TaskFailure(`${path} changed as it was opened`);
    yield* file.createReadStream({ autoClose: false });
  } finally {
    await file.close();
  }
}

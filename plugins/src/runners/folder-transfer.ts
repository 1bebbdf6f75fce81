import { mkdtemp, readdir, rename } from "node:fs/promises";
import { join, posix } from "node:path";
import type { AssignedJob, JobChannel } from "@millrace/core";
import { folderMatcher, packFolder, relativePath, unpackInFolder } from "../files/folder.ts";
import { type ArchiveEntry, readTar, writeTar } from "../files/tar.ts";
import { removeFolder } from "./remove-folder.ts";

// How a job's folder gets to a container that can't see it, and back.

type Tar = AsyncIterable<Uint8Array>;
export type JobFolder = Pick<AssignedJob, "workingDir" | "outputFiles" | "outputDir" | "keepsFolder" | "bounded">;

export interface Packing {
  /** The archive holds the folder itself under this name, and not only what is in it. */
  readonly name?: string;
  /** Who may use the files. They arrive as root's, so a container's other user needs `anyone`. */
  readonly access: "unchanged" | "anyone";
  /** Its pipes are added. */
  readonly channel?: JobChannel;
}

export function packForContainer(workingDir: string, { name, access, channel }: Packing): Tar {
  async function* entries(): AsyncGenerator<ArchiveEntry> {
    if (name !== undefined) yield { kind: "directory", path: name, mode: 0o777 };
    for await (const entry of readTar(packFolder(workingDir))) {
      const { mode = 0 } = entry;
      const opened = entry.kind === "directory" || mode & 0o100 ? 0o777 : 0o666;
      yield { ...entry, path: posix.join(name ?? "", entry.path), mode: access === "anyone" ? opened : mode };
    }
    for (const pipe of Object.values(channel?.pipes ?? {}))
      yield { kind: "pipe", path: posix.join(name ?? "", posix.basename(pipe)), mode: 0o666 };
  }
  return writeTar(entries());
}

export function wantsFilesBack({ outputFiles, outputDir, keepsFolder }: JobFolder): boolean {
  return keepsFolder === true || outputDir !== undefined || outputFiles.length > 0;
}

/** Takes what the job asks for from an archive whose paths all start with the folder's name, or with a dot. */
export async function unpackFromContainer(job: JobFolder, tar: Tar): Promise<void> {
  const { workingDir, outputDir, keepsFolder } = job;
  const matches = await folderMatcher(workingDir, job.outputFiles);
  const outputs = outputDir === undefined ? undefined : `${relativePath(workingDir, outputDir)}/`;
  const isWanted = (path: string): boolean => matches(path) || (outputs !== undefined && path.startsWith(outputs));

  const inside = (path: string): string => path.replace(/^[^/]*\/?/, "") || ".";
  async function* entries(): AsyncGenerator<ArchiveEntry> {
    for await (const entry of readTar(job.bounded(tar))) {
      const path = inside(entry.path);
      yield entry.kind === "hardlink" ? { ...entry, path, target: inside(entry.target) } : { ...entry, path };
    }
  }
  if (!keepsFolder) return void (await unpackInFolder(workingDir, writeTar(entries()), isWanted));

  // What the job deleted must be gone for the tasks that follow, but a copy that is cut off must cost them nothing.
  const arrival = await mkdtemp(`${workingDir}-`);
  try {
    await unpackInFolder(arrival, writeTar(entries()));
    for (const name of await readdir(workingDir)) await removeFolder(join(workingDir, name));
    for (const name of await readdir(arrival)) await rename(join(arrival, name), join(workingDir, name));
  } finally {
    await removeFolder(arrival);
  }
}

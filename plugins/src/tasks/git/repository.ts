import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { join, posix } from "node:path";
import { type Abilities, type Data, ignored } from "@millrace/core";
import { z } from "zod";
import { makeInFolder } from "../../files/folder.ts";
import { ionRecord } from "../../files/ion-record.ts";
import { checkOut, initClone } from "./clone.ts";
import { type Git, withGit } from "./git.ts";
import { cloneProperties, refName } from "./properties.ts";
import { type Remote, remoteOf } from "./remote.ts";

/** A folder's path with no slash at either end, and empty for the top. */
export const folderPath = z
  .string()
  .refine((path) => !/\p{Cc}|\\|(^|\/)\.(\.|git)(\/|$)/iu.test(path), 'must be a path without ".." or ".git" in it')
  .overwrite((path) => posix.join("/", path, "/").slice(1, -1));

/** What the tasks that sync and push have in common. */
export const repositoryProperties = cloneProperties
  .omit({ directory: true, tag: true, commit: true, depth: true, cloneAllBranches: true, noTags: true })
  .extend({
    branch: refName.min(1).default("main").describe("The branch."),
    dryRun: z.boolean().default(false).describe("Only report what would change."),
    kestraUrl: ignored("the task acts on its own tenant, with no call to the API"),
    auth: ignored("the task acts with the permissions of the flow's author"),
  });

export type RepositoryProperties = z.output<typeof repositoryProperties>;

export interface Repository {
  readonly git: Git;
  readonly remote: Remote;
  readonly workingDir: string;
  /** The clone's folder in the working directory. */
  readonly clone: string;
  /** If not, the clone is of the default branch, or empty where there is none. */
  readonly hasBranch: boolean;
}

/** The clone has a folder of its own, which is removed afterwards: a WorkingDirectory holds other tasks' files. */
export async function withRepository<T>(
  given: RepositoryProperties,
  abilities: Abilities,
  work: (repository: Repository) => Promise<T>,
): Promise<T> {
  const [workingDir, clone] = [await abilities.workingDir(), `git-${randomUUID().slice(0, 8)}`];
  const properties = { ...given, directory: clone, depth: 1, cloneAllBranches: false, noTags: true };
  const remote = remoteOf(properties, abilities.origin.trusted);
  try {
    return await withGit(properties, remote, await makeInFolder(workingDir, clone), abilities, async (git) => {
      await initClone(git, properties, remote);
      const ref = `refs/heads/${given.branch}`;
      const refs = (await git("ls-remote", "origin", "HEAD", ref)).map((line) => line.split("\t")[1]);
      const hasBranch = refs.includes(ref);
      if (hasBranch || refs.includes("HEAD")) await checkOut(git, { ...properties, branch: hasBranch ? ref : "" });
      return work({ git, remote, workingDir, clone, hasBranch });
    });
  } finally {
    await rm(join(workingDir, clone), { recursive: true, force: true });
  }
}

/** Stores an ION file with a line for each row, and gives its address. */
export async function saveDiff(
  { files }: Abilities,
  rows: readonly Record<string, Data | undefined>[],
): Promise<string> {
  const lines = rows.map((row) => {
    const fields = Object.entries(row).filter((field): field is [string, Data] => field[1] !== undefined);
    return ionRecord(new Map(fields));
  });
  return (await files.save("diff.ion", lines.join(""))).uri;
}

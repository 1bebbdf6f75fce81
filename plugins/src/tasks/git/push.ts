import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Abilities, PulledItem } from "@millrace/core";
import { z } from "zod";
import { DeploymentFolder } from "../../deployments/folder.ts";
import { IGNORE_FILE } from "../../deployments/ignore-rules.ts";
import { makeInFolder, openInFolder } from "../../files/folder.ts";
import { oneLine } from "./properties.ts";
import { type Repository, repositoryProperties, saveDiff, withRepository } from "./repository.ts";

export const pushProperties = repositoryProperties.extend({
  branch: repositoryProperties.shape.branch.describe("The branch. It is created if need be."),
  commitMessage: z
    .string()
    .regex(/^[^\0]*$/, "can't contain a NUL character")
    .optional()
    .describe("By default, it names the namespace."),
  authorName: oneLine
    .optional()
    .describe("The commit's author. By default Millrace, and not `username`, which may be a token."),
  authorEmail: oneLine.optional().describe("The author's address."),
  delete: z.boolean().default(true).describe("Delete from git what matches and is no longer in the namespace."),
});

export const pushOutputs = z.object({
  commitId: z.string().optional().describe("The new commit's hash, if there is one."),
  commitURL: z.string().optional().describe("Its page, if the repository is on a server."),
});

type PushProperties = z.output<typeof pushProperties> & { readonly gitDirectory: string };

export interface PushPlan {
  /** By path in `gitDirectory`. */
  readonly wanted: ReadonlyMap<string, PulledItem["open"]>;
  /** The paths that this push is in charge of, and deletes unless they are wanted. */
  readonly owned: readonly string[];
}

/** Makes `gitDirectory` match a plan, in one commit. It never forces a push. */
export function pushToGit(
  properties: PushProperties,
  abilities: Abilities,
  defaultMessage: string,
  plan: (folder: DeploymentFolder) => Promise<PushPlan>,
): Promise<z.output<typeof pushOutputs> & { diff: string }> {
  const { branch, authorName, authorEmail, commitMessage, dryRun } = properties;
  return withRepository(properties, abilities, async (repository) => {
    const { git, remote, workingDir, clone } = repository;
    const base = join(clone, properties.gitDirectory);
    // It fails if a folder on the way is a symlink, which could lead into .git.
    await (await DeploymentFolder.open(workingDir)).has(join(base, IGNORE_FILE));
    await makeInFolder(workingDir, base);
    const folder = await DeploymentFolder.open(workingDir, base);
    const { wanted, owned } = await plan(folder);
    for (const path of properties.delete ? owned : []) if (!wanted.has(path)) await folder.remove(path);
    for (const [path, open] of wanted) {
      abilities.signal.throwIfAborted();
      if (!folder.leavesOut(path)) await folder.write(path, open());
    }
    await git("add", "--all");
    const rows = await stagedChanges(repository);
    const diff = await saveDiff(abilities, rows);
    if (dryRun || rows.length === 0) {
      abilities.log("INFO", `Nothing was pushed. Files that differ: ${rows.length}.`);
      return { diff };
    }
    await git("config", "--", "user.name", authorName || "Millrace");
    await git("config", "--", "user.email", authorEmail || "millrace@localhost");
    await git("commit", "--quiet", `--message=${commitMessage?.trim() || defaultMessage}`);
    await git("push", "--quiet", "origin", `HEAD:refs/heads/${branch}`);
    const [commitId = ""] = await git("rev-parse", "HEAD");
    abilities.log("INFO", `Pushed ${commitId} to ${branch} of ${remote.url}.`);
    return { diff, commitId, commitURL: commitUrl(remote.url, commitId) };
  });
}

/** It goes through a file, since only the first lines that git prints are kept. */
async function stagedChanges({ git, workingDir, clone }: Repository): Promise<Record<string, string>[]> {
  await git("diff", "--cached", "--numstat", "--no-renames", "-z", "--output=.git/staged");
  const listing = await text((await openInFolder(workingDir, join(clone, ".git/staged"))).body);
  return [...listing.matchAll(/([\d-]+)\t([\d-]+)\t([^\0]+)\0/g)].map(([, plus, minus, file = ""]) => {
    // A binary file has dashes for its counts.
    const [added, deleted] = [Number(plus) || 0, Number(minus) || 0];
    const changes = Math.min(added, deleted);
    return { file, additions: `+${added - changes}`, deletions: `-${deleted - changes}`, changes: String(changes) };
  });
}

export function commitUrl(url: string, commitId: string): string | undefined {
  const overSsh = /^(?:ssh:\/\/(?:[^@/]+@)?([^/:]+)(?::\d+)?\/|(?:[^@/]+@)?([^/:]+):(?!\/\/))(.+)$/.exec(url);
  const page = overSsh ? `https://${overSsh[1] ?? overSsh[2]}/${overSsh[3]}` : url;
  if (!/^https?:/.test(page)) return undefined;
  return `${page.replace(/(\.git)?\/?$/, "")}/${page.includes("bitbucket.org/") ? "commits" : "commit"}/${commitId}`;
}

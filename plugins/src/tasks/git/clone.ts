import { defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { makeInFolder } from "../../files/folder.ts";
import { type Git, withGit } from "./git.ts";
import { type CloneProperties, cloneProperties } from "./properties.ts";
import { type Remote, remoteOf } from "./remote.ts";

const [HEADS, TAGS, TRACKED] = ["refs/heads/", "refs/tags/", "refs/remotes/origin/"];
const ALL_BRANCHES = `+${HEADS}*:${TRACKED}*`;
const FULL_HASH = 40;

export const gitClone = defineTask({
  type: "git.Clone",
  summary: "Clone a git repository into the working directory.",
  properties: cloneProperties,
  outputs: z.object({ directory: z.string().describe("The absolute path of the clone.") }),
  examples: [
    {
      title: "Clone a private repository, inside a WorkingDirectory",
      properties: { url: "https://example.com/team/etl.git", username: "flows", password: "{{ inputs.token }}" },
    },
  ],

  async run(properties, abilities) {
    const remote = remoteOf(properties, abilities.origin.trusted);
    const directory = await makeInFolder(await abilities.workingDir(), properties.directory);
    // `git clone` wants an empty folder, and a WorkingDirectory may hold input files, or an earlier attempt's work.
    await withGit(properties, remote, directory, abilities, async (git) => {
      await initClone(git, properties, remote);
      await checkOut(git, properties);
    });
    abilities.log("INFO", `Cloned ${remote.url}.`);
    return { directory };
  },
});

export async function initClone(git: Git, { gitConfig }: CloneProperties, { url }: Remote): Promise<void> {
  await git("init", "--quiet");
  const settings = { ...gitConfig, "remote.origin.url": url, "remote.origin.fetch": ALL_BRANCHES };
  for (const [key, value] of Object.entries(settings)) await git("config", "--replace-all", "--", key, value);
}

export async function checkOut(git: Git, properties: CloneProperties): Promise<void> {
  await (properties.commit ? checkOutCommit(git, properties, properties.commit) : checkOutRef(git, properties));
  if (properties.cloneSubmodules) await git("submodule", "--quiet", "update", "--init", "--recursive");
}

function fetch(git: Git, { noTags }: CloneProperties, depth: number, refspecs: readonly string[]): Promise<string[]> {
  const tags = noTags ? ["--no-tags"] : [];
  return git(
    "fetch",
    "--quiet",
    "--no-recurse-submodules",
    ...tags,
    ...(depth ? [`--depth=${depth}`] : []),
    "origin",
    ...refspecs,
  );
}

async function checkOutCommit(git: Git, properties: CloneProperties, commit: string): Promise<void> {
  await fetch(git, properties, 0, [ALL_BRANCHES, ...(properties.noTags ? [] : [`+${TAGS}*:${TAGS}*`])]);
  // Unlike the other ways to look, this one succeeds when it finds nothing.
  const [found] = await git("rev-list", "--max-count=1", "--ignore-missing", `${commit}^{commit}`, "--");
  if (!found && commit.length < FULL_HASH) throw new TaskFailure(`no branch or tag has one commit ${commit}`);
  // It may be a pull request's, which is on no branch.
  if (!found) await fetch(git, properties, 0, [commit]);
  await git("checkout", "--quiet", "--force", "--detach", found ?? commit, "--");
}

async function checkOutRef(git: Git, properties: CloneProperties): Promise<void> {
  const ref = await findRef(git, properties);
  const branch = ref.startsWith(HEADS) ? ref.slice(HEADS.length) : undefined;
  const local = branch === undefined ? ref : TRACKED + branch;
  const refspecs = [`+${ref}:${local}`, ...(properties.cloneAllBranches ? [ALL_BRANCHES] : [])];
  await fetch(git, properties, properties.tag ? 0 : properties.depth, refspecs);
  await git("checkout", "--quiet", "--force", ...(branch === undefined ? ["--detach"] : ["-B", branch]), local, "--");
}

async function findRef(git: Git, { tag, branch }: CloneProperties): Promise<string> {
  const name = tag || branch;
  if (!name) {
    const head = (await git("ls-remote", "--symref", "origin", "HEAD")).find((line) => /^ref: \S+\tHEAD$/.test(line));
    if (!head) throw new TaskFailure('the repository has no default branch. Name one with "branch"');
    return head.slice("ref: ".length, -"\tHEAD".length);
  }
  const wanted = name.startsWith("refs/") ? [name] : tag ? [TAGS + name] : [HEADS + name, TAGS + name];
  const there = (await git("ls-remote", "origin", ...wanted)).map((line) => line.split("\t")[1]);
  const ref = wanted.find((one) => there.includes(one));
  if (!ref) throw new TaskFailure(`the repository has no ${tag ? "tag" : "branch"} "${name}"`);
  return ref;
}

import { join, posix } from "node:path";
import {
  type Abilities,
  type Data,
  type DeploymentChange,
  type DeploymentProblem,
  type DeploymentResult,
  describeItem,
  formatDiagnostic,
  hasErrors,
  TaskFailure,
} from "@millrace/core";
import { z } from "zod";
import { DeploymentFolder } from "../../deployments/folder.ts";
import { statIfThere } from "../../files/folder-paths.ts";
import { repositoryProperties, saveDiff, withRepository } from "./repository.ts";

export const syncProperties = repositoryProperties.extend({
  delete: z
    .boolean()
    .default(false)
    .describe("Delete what is not in git. A folder with nothing to sync deletes nothing."),
  failOnMissingDirectory: z.boolean().default(true).describe("If false, a missing `gitDirectory` changes nothing."),
  failOnMissingBranch: z.boolean().default(true).describe("If false, a missing branch means the default one."),
});

type SyncProperties = z.output<typeof syncProperties> & { readonly gitDirectory: string };

const STATES = { CREATE: "ADDED", UPDATE: "UPDATED", DELETE: "DELETED", UNCHANGED: "UNCHANGED" };

/** Deploys from `gitDirectory`, and gives the address of the diff, whose rows `fieldsOf` completes. */
export async function syncFromGit(
  properties: SyncProperties,
  abilities: Abilities,
  apply: (folder: DeploymentFolder) => Promise<DeploymentResult>,
  fieldsOf: (change: DeploymentChange) => Record<string, Data>,
): Promise<string> {
  const { branch, gitDirectory, dryRun } = properties;
  const { log } = abilities;
  const inGit = (file: string | undefined): string | undefined => file && posix.join(gitDirectory, file);
  const show = (problem: DeploymentProblem): string => formatDiagnostic(problem, inGit(problem.file));

  const { problems, changes } = await withRepository(
    properties,
    abilities,
    async ({ workingDir, clone, hasBranch }) => {
      if (!hasBranch && properties.failOnMissingBranch)
        throw new TaskFailure(`the repository has no branch "${branch}"`);
      const base = join(clone, gitDirectory);
      const found = await statIfThere(join(workingDir, base));
      if (found && !found.isFile()) return apply(await DeploymentFolder.open(workingDir, base));
      const message = `the branch "${branch}" has no folder "${gitDirectory}". Check "gitDirectory"`;
      return refused([{ severity: properties.failOnMissingDirectory ? "ERROR" : "WARNING", message }]);
    },
  );
  for (const problem of problems) if (problem.severity === "WARNING") log("WARN", show(problem));
  const errors = problems.filter(({ severity }) => severity === "ERROR");
  if (hasErrors(problems)) throw new TaskFailure(`nothing was synced:\n${errors.map(show).join("\n")}`);

  const changed = changes.filter(({ action }) => action !== "UNCHANGED");
  for (const change of changed) log("INFO", `${STATES[change.action]} ${describeItem(change)}`);
  log(
    "INFO",
    `${dryRun ? "Would change" : "Changed"}: ${changed.length}. Unchanged: ${changes.length - changed.length}.`,
  );
  const rows = changes.map((one) => ({ gitPath: inGit(one.file), syncState: STATES[one.action], ...fieldsOf(one) }));
  return saveDiff(abilities, rows);
}

export function refused(problems: readonly DeploymentProblem[]): DeploymentResult {
  return { applied: false, problems, changes: [] };
}

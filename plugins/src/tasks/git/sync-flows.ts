import {
  defineTask,
  type Deployment,
  type DeploymentResult,
  hasErrors,
  itemId,
  type ItemKey,
  namespaceName,
  withNamespace,
} from "@millrace/core";
import { z } from "zod";
import { folderPath } from "./repository.ts";
import { refused, syncFromGit, syncProperties } from "./sync.ts";

export const gitSyncFlows = defineTask({
  type: "git.SyncFlows",
  summary: "Deploy the flows in a folder of a git repository, all or nothing.",
  properties: syncProperties.extend({
    targetNamespace: namespaceName.describe("The namespace that the flows get, whichever they name."),
    gitDirectory: folderPath.default("_flows").describe("The folder of the repository that has the flows."),
    includeChildNamespaces: z.boolean().default(false).describe("Sync each subfolder to the namespace of its name."),
    ignoreInvalidFlows: z.boolean().default(false).describe("Warn of an invalid flow, and sync the others."),
  }),
  outputs: z.object({ flows: z.string().describe("The address of an ION file with a row for each flow.") }),
  examples: [
    {
      title: "Make a namespace follow a branch",
      properties: { url: "https://example.com/team/flows.git", targetNamespace: "prod", delete: true },
    },
  ],

  async run(properties, abilities) {
    const { targetNamespace, includeChildNamespaces, ignoreInvalidFlows, dryRun } = properties;
    const scope = { namespace: targetNamespace, includeChildNamespaces };
    const isInScope = (file = ""): boolean => includeChildNamespaces || !file.includes("/");
    const flows = await syncFromGit(
      properties,
      abilities,
      async (folder) => {
        const found = await folder.sources((await folder.paths()).filter(isInScope));
        const all = found
          .filter(({ kind }) => kind === "FLOW")
          .map(({ kind, file, source, heading }) => {
            const namespace = [targetNamespace, ...file.split("/").slice(0, -1)].join(".");
            return { kind, file, namespace, name: heading.id ?? "", source: withNamespace(source, namespace) };
          });
        const skipped = folder.problems.filter(({ file }) => isInScope(file));
        if (skipped.length > 0 && !ignoreInvalidFlows) return refused(skipped);
        // An invalid flow keeps its last good revision. If its id can't be read, any flow might be the one.
        const mayPrune = properties.delete && skipped.length === 0 && all.every(({ name }) => name !== "");
        const present = new Set(all.map(itemId));
        const keeps = (item: ItemKey): boolean => {
          const path = [...item.namespace.slice(targetNamespace.length).split(".").slice(1), item.name].join("/");
          return present.has(itemId(item)) || folder.leavesOut(`${path}.yml`) || folder.leavesOut(`${path}.yaml`);
        };
        const pruning = mayPrune ? { kinds: ["FLOW"] as const, allowEmpty: all.length > 0, keeps } : undefined;
        const apply = (how: Pick<Deployment, "pruning" | "dryRun">): Promise<DeploymentResult> => {
          const sources = all.filter(({ file }) => !skipped.some((problem) => problem.file === file));
          return abilities.deployments.apply(scope, { sources, files: [], ...how });
        };
        // Tried without deleting, so that a flow is not taken for invalid because one that it calls would be deleted.
        for (let more = ignoreInvalidFlows; more;) {
          const { problems } = await apply({ dryRun: true });
          const errors = problems.filter(({ severity, file }) => severity === "ERROR" && file !== undefined);
          skipped.push(...errors);
          more = errors.length > 0;
        }
        const result = await apply({ pruning, dryRun });
        if (properties.delete && !mayPrune && !hasErrors(result.problems))
          abilities.log("WARN", "Nothing is deleted while there is a file whose flow can't be told.");
        const warnings = skipped.map((problem) => ({ ...problem, severity: "WARNING" as const }));
        return { ...result, problems: [...warnings, ...result.problems] };
      },
      ({ namespace, name, revision }) => ({ flowId: name, namespace, revision: BigInt(revision) }),
    );
    return { flows };
  },
});

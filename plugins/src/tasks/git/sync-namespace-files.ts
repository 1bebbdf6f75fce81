import { defineTask, type ItemKey } from "@millrace/core";
import { z } from "zod";
import { filePlaceProperties, fromGit, inGit } from "./file-places.ts";
import { refused, syncFromGit, syncProperties } from "./sync.ts";

export const gitSyncNamespaceFiles = defineTask({
  type: "git.SyncNamespaceFiles",
  summary: "Deploy a folder of a git repository as namespace files, all or nothing.",
  properties: syncProperties.extend(filePlaceProperties),
  outputs: z.object({ files: z.string().describe("The address of an ION file with a row for each file.") }),
  examples: [
    {
      title: "Fetch a team's scripts",
      properties: { url: "https://example.com/team/flows.git", namespace: "prod", gitDirectory: "scripts" },
    },
  ],

  async run(properties, abilities) {
    const places = { ...properties, namespace: properties.namespace ?? abilities.origin.namespace };
    const diff = await syncFromGit(
      properties,
      abilities,
      async (folder) => {
        const files = await folder.files(await folder.paths(), (path) => fromGit(places, path));
        if (folder.problems.length > 0) return refused(folder.problems);
        const keeps = (item: ItemKey): boolean => {
          const path = inGit(places, item);
          return path === undefined || folder.leavesOut(path);
        };
        // Git can't hold an empty folder, so people put one of these in it.
        const allowEmpty = files.some(({ file }) => !/(^|\/)\.(git)?keep$/.test(file));
        const mayPrune = properties.delete && (allowEmpty || files.length === 0);
        const pruning = mayPrune ? { kinds: ["FILE"] as const, allowEmpty, keeps } : undefined;
        return abilities.deployments.apply(places, { sources: [], files, pruning, dryRun: properties.dryRun });
      },
      ({ name, action }) => ({ kestraPath: `/${name}`, ...(action === "UPDATE" && { syncState: "OVERWRITTEN" }) }),
    );
    return { files: diff };
  },
});

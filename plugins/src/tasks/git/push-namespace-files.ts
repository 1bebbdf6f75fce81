import { defineTask, type PulledItem, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { namespaceMatcher } from "../../files/globs.ts";
import { globs } from "../namespace/matching.ts";
import { filePlaceProperties, fromGit, inGit } from "./file-places.ts";
import { pushOutputs, pushProperties, pushToGit } from "./push.ts";

export const gitPushNamespaceFiles = defineTask({
  type: "git.PushNamespaceFiles",
  summary: "Commit a namespace's files to a git repository, and push them.",
  properties: pushProperties.extend({
    ...filePlaceProperties,
    files: globs.optional().describe("One or more globs for the files' paths in the namespace. By default, all."),
    errorOnMissing: z.boolean().default(false).describe("Fail if no file matches."),
  }),
  outputs: pushOutputs.extend({
    files: z.string().describe("The address of an ION file with a row for each file that differs."),
  }),
  examples: [
    { title: "Keep the SQL in git", properties: { url: "https://example.com/team/flows.git", files: ["**.sql"] } },
  ],

  async run(properties, abilities) {
    const places = { ...properties, namespace: properties.namespace ?? abilities.origin.namespace };
    const matches = await namespaceMatcher(properties.files ?? ["**"]);
    const wanted = new Map<string, PulledItem["open"]>();
    for await (const file of abilities.deployments.read(places, "FILE")) {
      const path = inGit(places, file);
      if (path !== undefined && matches(file.name)) wanted.set(path, file.open);
    }
    if (wanted.size === 0 && properties.errorOnMissing)
      throw new TaskFailure(`no file of ${places.namespace} matches. Check "files"`);

    const message = `Add files from ${places.namespace} namespace`;
    const { diff, ...commit } = await pushToGit(properties, abilities, message, async (folder) => ({
      wanted,
      owned: (await folder.paths()).filter((path) => matches(fromGit(places, path).path)),
    }));
    return { ...commit, files: diff };
  },
});

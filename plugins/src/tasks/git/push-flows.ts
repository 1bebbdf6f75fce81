import { posix } from "node:path";
import { defineTask, namespaceName, type PulledItem, withNamespace } from "@millrace/core";
import { z } from "zod";
import { matcher } from "../../files/globs.ts";
import { globs } from "../namespace/matching.ts";
import { pushOutputs, pushProperties, pushToGit } from "./push.ts";
import { folderPath } from "./repository.ts";

export const gitPushFlows = defineTask({
  type: "git.PushFlows",
  summary: "Commit a namespace's flows to a git repository, and push them.",
  properties: pushProperties.extend({
    sourceNamespace: namespaceName.optional().describe("The namespace of the flows. By default, this flow's."),
    targetNamespace: namespaceName.optional().describe("The namespace that the files name in its place."),
    gitDirectory: folderPath.default("_flows").describe("The folder of the repository to put them in."),
    flows: globs.optional().describe("One or more globs for the flows' ids. By default, all."),
    includeChildNamespaces: z.boolean().default(false).describe("Also push the namespaces below, into subfolders."),
  }),
  outputs: pushOutputs.extend({
    flows: z.string().describe("The address of an ION file with a row for each file that differs."),
  }),
  examples: [
    {
      title: "Propose what was built in dev",
      properties: {
        url: "https://example.com/team/flows.git",
        branch: "release",
        sourceNamespace: "dev",
        targetNamespace: "prod",
      },
    },
  ],

  async run(properties, abilities) {
    const { sourceNamespace: namespace = abilities.origin.namespace, includeChildNamespaces } = properties;
    const { targetNamespace = namespace } = properties;
    const matches = await matcher(properties.flows ?? ["**"]);
    const flows: PulledItem[] = [];
    for await (const flow of abilities.deployments.read({ namespace, includeChildNamespaces }, "FLOW"))
      if (matches(flow.name)) flows.push(flow);

    const message = `Add flows from ${namespace} namespace`;
    const { diff, ...commit } = await pushToGit(properties, abilities, message, async (folder) => {
      const paths = (await folder.paths()).filter((path) => includeChildNamespaces || !path.includes("/"));
      const there = (await folder.sources(paths)).flatMap(({ kind, file, heading: { id, namespace: home } }) =>
        kind === "FLOW" && id && home && matches(id) ? [{ file, key: posix.join(posix.dirname(file), id) }] : [],
      );
      // A flow that is there under another name stays in its file.
      const files = new Map(there.map(({ key, file }) => [key, file]));
      const wanted = flows.map(({ namespace: home, name, source = "" }) => {
        const below = home.slice(namespace.length);
        const key = posix.join(...below.split("."), name);
        const moved = withNamespace(retarget(source, namespace, targetNamespace), targetNamespace + below);
        return [files.get(key) ?? `${key}.yml`, () => moved] as const;
      });
      return { wanted: new Map(wanted), owned: there.map(({ file }) => file) };
    });
    return { ...commit, flows: diff };
  },
});

/** As in Kestra, the `namespace` lines of subflows and triggers move too. */
function retarget(source: string, from: string, to: string): string {
  return source.replace(/^([ \t]*namespace:[ \t]*["']?)([\w.-]+)/gm, (whole, key: string, name: string) =>
    `${name}.`.startsWith(`${from}.`) ? key + to + name.slice(from.length) : whole,
  );
}

import { posix } from "node:path";
import { type ItemKey, namespaceName, type NamespaceScope } from "@millrace/core";
import { z } from "zod";
import { folderPath } from "./repository.ts";

export const filePlaceProperties = {
  namespace: namespaceName.optional().describe("The namespace of the files. By default, the flow's."),
  gitDirectory: folderPath.default("_files").describe("The folder of the repository that has the files."),
  namespaceDirectory: folderPath.default("").describe("The folder of the namespace that matches it. By default, all."),
  includeChildNamespaces: z
    .boolean()
    .default(false)
    .describe("Also those of the namespaces below, each in a folder that has its full name."),
};

export interface FilePlaces extends NamespaceScope {
  readonly namespaceDirectory: string;
}

/** The namespace file that a path in `gitDirectory` stands for. */
export function fromGit(places: FilePlaces, path: string): { namespace: string; path: string } {
  const [first = "", ...rest] = path.split("/");
  const isChild = places.includeChildNamespaces && rest.length > 0 && first.startsWith(`${places.namespace}.`);
  return {
    namespace: isChild ? first : places.namespace,
    path: posix.join(places.namespaceDirectory, isChild ? rest.join("/") : path),
  };
}

/** The other way round. Undefined for a file outside `namespaceDirectory`. */
export function inGit(places: FilePlaces, { namespace, name }: ItemKey): string | undefined {
  const prefix = places.namespaceDirectory && `${places.namespaceDirectory}/`;
  if (!name.startsWith(prefix)) return undefined;
  return posix.join(namespace === places.namespace ? "" : namespace, name.slice(prefix.length));
}

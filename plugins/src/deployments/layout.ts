import { identifier, type ItemKey, namespaceFilePath, namespaceName, TaskFailure } from "@millrace/core";

// No namespace and no id starts with an underscore, so these can't be mistaken for one.
const FOLDERS = { FLOW: "", TEMPLATE: "_templates/", TEST_SUITE: "_tests/", FILE: "_files/" };

/** Where `pull` puts an item. The names come from a server, so they are checked. */
export function placeOf({ kind, namespace, name }: ItemKey): string {
  if (!namespaceName.safeParse(namespace).success || (kind !== "FILE" && !identifier.safeParse(name).success))
    throw new TaskFailure(`${JSON.stringify(`${namespace}/${name}`)} is not a valid name`);
  return `${namespace}/${FOLDERS[kind]}${kind === "FILE" ? namespaceFilePath(name) : `${name}.yaml`}`;
}

/** If a path is in a `_files` folder: the namespace that the folders above it spell, and the rest. */
export function asNamespaceFile(path: string): { namespace: string; path: string } | undefined {
  const parts = path.split("/");
  const at = parts.slice(0, -1).indexOf("_files");
  return at < 0 ? undefined : { namespace: parts.slice(0, at).join("."), path: parts.slice(at + 1).join("/") };
}

export function isSourcePath(path: string): boolean {
  return /(^|\/)[^./][^/]*\.ya?ml$/i.test(path) && !asNamespaceFile(path);
}

/** What the folders above a source say that it is. */
export function kindByFolder(path: string): "TEMPLATE" | "TEST_SUITE" | undefined {
  return (["TEMPLATE", "TEST_SUITE"] as const).find((kind) => `/${path}`.includes(`/${FOLDERS[kind]}`));
}

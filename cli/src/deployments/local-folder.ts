import { TaskFailure } from "@millrace/core";
import { asNamespaceFile, DeploymentFolder, type FoundFile, type FoundSource } from "@millrace/plugins/deployments";
import { CommandFailure, EXIT } from "../failure.ts";

export interface LocalFolder {
  readonly folder: DeploymentFolder;
  readonly sources: readonly FoundSource[];
  readonly files: readonly FoundFile[];
}

/** `namespaces` are those of --namespace. If there is just one, a `_files` folder at the top is for it. */
export async function readLocalFolder(root: string, namespaces: readonly string[]): Promise<LocalFolder> {
  const folder = await DeploymentFolder.open(root);
  const paths = await folder.paths();
  const files = await folder.files(paths, (path) => {
    const named = asNamespaceFile(path);
    if (!named || named.namespace) return named;
    const [namespace, another] = namespaces;
    if (namespace !== undefined && another === undefined) return { ...named, namespace };
    throw new TaskFailure("it has no namespace. Move _files into a folder named after one, or give one --namespace");
  });
  return { folder, sources: await folder.sources(paths), files };
}

/** For `catch`. The code for folders is that of tasks, and speaks as they do. */
export function asCommandFailure(error: unknown): never {
  throw error instanceof TaskFailure ? new CommandFailure(inOwnWords(error.message), EXIT.invalid) : error;
}

export function inOwnWords(message: string): string {
  return message.replace("the working directory", "the folder").replace("the worker's disk", "the disk");
}

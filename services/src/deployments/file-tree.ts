import type { ItemKey } from "@millrace/core";
import { checkFileCount, refuseObstacle } from "../files/namespace-versions.ts";

/** The paths of namespace files, held in memory, to find whether there is room for many more. */
export class FileTree {
  private readonly files = new Set<string>();
  /** For each folder, the path of some file in it. */
  private readonly folders = new Map<string, string>();
  private readonly counts = new Map<string, number>();

  constructor(files: readonly ItemKey[]) {
    for (const file of files) this.put(file);
  }

  /** It refuses a file for which there is no room. */
  add(file: ItemKey): void {
    const { namespace, name } = file;
    const above = foldersOf(name).find((folder) => this.files.has(`${namespace}/${folder}`));
    refuseObstacle(name, above ?? this.folders.get(`${namespace}/${name}`));
    checkFileCount((this.counts.get(namespace) ?? 0) + 1);
    this.put(file);
  }

  private put({ namespace, name }: ItemKey): void {
    this.files.add(`${namespace}/${name}`);
    for (const folder of foldersOf(name)) this.folders.set(`${namespace}/${folder}`, name);
    this.counts.set(namespace, (this.counts.get(namespace) ?? 0) + 1);
  }
}

function foldersOf(path: string): string[] {
  return Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index));
}

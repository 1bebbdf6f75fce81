import { join } from "node:path";
import type { Content } from "@millrace/core";
import { writeInFolder } from "../../files/folder.ts";
import { OWN_PREFIX } from "../../files/staging.ts";
import { removeFolder } from "../../runners/remove-folder.ts";

/** What a script needs in its folder besides the user's files. Later tasks may share the folder, so it all goes again. */
export class OwnFiles {
  private readonly used = new Set<string>();

  constructor(readonly workingDir: string) {}

  /** The absolute path for one of them, whose first part is removed in the end. */
  path(name: string): string {
    this.used.add(ownPath(this.workingDir, name.replace(/\/.*/s, "")));
    return ownPath(this.workingDir, name);
  }

  /** Gives its absolute path. */
  async write(name: string, content: Content, mode?: number): Promise<string> {
    await writeInFolder(this.workingDir, this.path(name), content, mode);
    return this.path(name);
  }

  /** The same, under a name that does not start with a dot. */
  async writeVisible(name: string, content: Content): Promise<string> {
    const path = join(this.workingDir, OWN_PREFIX.slice(1) + name);
    this.used.add(path);
    await writeInFolder(this.workingDir, path, content);
    return path;
  }

  async remove(): Promise<void> {
    for (const path of this.used) await removeFolder(path);
  }
}

export function ownPath(workingDir: string, name: string): string {
  return join(workingDir, OWN_PREFIX + name);
}

import { createHash, randomUUID } from "node:crypto";
import { chmod, realpath, rename, rm, stat } from "node:fs/promises";
import { join, posix, relative, sep } from "node:path";
import { buffer } from "node:stream/consumers";
import {
  type Content,
  decodeText,
  DEFAULT_LIMITS,
  type DeploymentFile,
  type DeploymentProblem,
  type DeploymentSource,
  EncodingError,
  type Heading,
  readHeading,
  TaskFailure,
} from "@millrace/core";
import { naming, realInside, relativePath, statIfThere } from "../files/folder-paths.ts";
import { openInFolder, walk, writeInFolder } from "../files/folder.ts";
import { IGNORE_FILE, ignoreRules, type LeavesOut } from "./ignore-rules.ts";
import { isSourcePath, kindByFolder } from "./layout.ts";

const MAX_IGNORE_BYTES = 64 * 1024;

export interface FoundSource extends DeploymentSource {
  readonly heading: Heading;
}

export interface FoundFile extends DeploymentFile {
  readonly size: number;
  readonly content: () => AsyncIterable<Uint8Array>;
}

export async function digestOfContent(content: AsyncIterable<Uint8Array> | string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of typeof content === "string" ? [content] : content) hash.update(chunk);
  return hash.digest("hex");
}

/** A folder that is deployed from or pulled into, on somebody's machine or in a task's clone. Paths are relative to it. */
export class DeploymentFolder {
  /** What could not be read so far. */
  readonly problems: DeploymentProblem[] = [];
  /** Sources are held in memory. UTF-16 takes twice the room. */
  private room = 2 * DEFAULT_LIMITS.requestBytes;

  private constructor(
    private readonly root: string,
    private readonly base: string,
    readonly leavesOut: LeavesOut,
  ) {}

  /** The folder is `base` in `root`. A symlink is read only if it names a file in `root`. */
  static async open(root: string, base = ""): Promise<DeploymentFolder> {
    const top = await naming("read", root, () => realpath(root));
    const inside = relative(top, await naming("read", base, () => realInside(top, base)));
    const rules = join(inside, IGNORE_FILE);
    const file = (await statIfThere(join(top, rules))) && (await openInFolder(top, rules));
    if (file && file.size > MAX_IGNORE_BYTES) throw new TaskFailure(`${IGNORE_FILE} is over ${MAX_IGNORE_BYTES} bytes`);
    try {
      return new DeploymentFolder(top, inside, await ignoreRules(file ? decodeText(await buffer(file.body)) : ""));
    } catch (error) {
      throw error instanceof EncodingError ? new TaskFailure(`${IGNORE_FILE}: ${error.message}`) : error;
    }
  }

  /** Its files at any depth, sorted, but for those that are left out. */
  async paths(): Promise<string[]> {
    const [top, paths] = [join(this.root, this.base), [] as string[]];
    const slashed = (path: string): string => path.split(sep).join("/");
    for await (const entry of walk(top, "", (path) => !this.leavesOut(`${slashed(path)}/`))) {
      const path = slashed(entry.path);
      if (entry.kind === "directory" || this.leavesOut(path)) continue;
      const linked = entry.kind === "symlink" ? await stat(join(top, path)).catch(() => undefined) : undefined;
      if (!linked?.isDirectory()) paths.push(path);
      // To pass over it in silence would have pruning delete what is in it.
      else if (!this.leavesOut(`${path}/`))
        this.refuse(path, `a symlink to a folder is not followed. Replace it, or list it in ${IGNORE_FILE}`);
    }
    return paths.sort();
  }

  /** The flows, templates and test suites among these paths. */
  async sources(paths: readonly string[]): Promise<FoundSource[]> {
    const found: FoundSource[] = [];
    for (const file of paths.filter(isSourcePath))
      await this.noting(file, async () => {
        const { size, body } = await this.open(file);
        if (size > this.room) throw new TaskFailure("there is too much YAML for one deployment. Split it up");
        this.room -= size;
        const source = decodeText(await buffer(body));
        const heading = readHeading(source);
        found.push({
          file,
          source,
          heading,
          kind: heading.isTestSuite ? "TEST_SUITE" : (kindByFolder(file) ?? "FLOW"),
        });
      });
    return found;
  }

  /** The paths to which `place` gives a namespace and a path there, as namespace files. */
  async files(
    paths: readonly string[],
    place: (path: string) => Pick<DeploymentFile, "namespace" | "path"> | undefined,
  ): Promise<FoundFile[]> {
    const found: FoundFile[] = [];
    for (const file of paths)
      await this.noting(file, async () => {
        const named = place(file);
        if (!named) return;
        const { size, body } = await this.open(file);
        found.push({ ...named, file, size, sha256: await digestOfContent(body), content: () => this.read(file) });
      });
    return found;
  }

  async *read(path: string): AsyncGenerator<Uint8Array> {
    yield* (await this.open(path)).body;
  }

  /** Whether there is a file. It fails unless one could be written there without passing a symlink. */
  async has(path: string): Promise<boolean> {
    const top = join(this.root, this.base);
    const names = relativePath(top, path).split(sep);
    for (const depth of names.keys()) {
      const [soFar, isLast] = [names.slice(0, depth + 1).join("/"), depth === names.length - 1];
      const found = await naming("read", path, () => statIfThere(join(top, soFar)));
      if (!found) return false;
      if (isLast ? found.isFile() : found.isDirectory()) continue;
      const finding = found.isSymbolicLink() ? "a symlink" : `not a ${isLast ? "plain file" : "folder"}`;
      throw new TaskFailure(`can't write "${path}": "${soFar}" is ${finding}`);
    }
    return true;
  }

  /** What was there stays until all of the content has come, and its permissions stay after that. */
  async write(path: string, content: Content): Promise<void> {
    const [target, draft] = [path, posix.join(posix.dirname(path), `.${randomUUID()}.part`)];
    const absolute = (one: string): string => join(this.root, this.base, one);
    const old = (await this.has(target)) ? await statIfThere(absolute(target)) : undefined;
    try {
      await writeInFolder(this.root, join(this.base, draft), content);
      if (old) await chmod(absolute(draft), old.mode & 0o777);
      await naming("write", path, () => rename(absolute(draft), absolute(target)));
    } finally {
      await rm(absolute(draft), { force: true });
    }
  }

  /** For one of `paths`. */
  remove(path: string): Promise<void> {
    return naming("delete", path, () => rm(join(this.root, this.base, path)));
  }

  private open(path: string): ReturnType<typeof openInFolder> {
    return openInFolder(this.root, join(this.base, path));
  }

  private async noting(file: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof TaskFailure || error instanceof EncodingError)) throw error;
      this.refuse(file, error.message);
    }
  }

  private refuse(file: string, message: string): void {
    this.problems.push({ severity: "ERROR", file, message });
  }
}

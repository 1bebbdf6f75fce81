import { join } from "node:path";
import { Readable } from "node:stream";
import { TaskFailure } from "@millrace/core";
import { readWhole } from "../../files/byte-streams.ts";
import { statIfThere } from "../../files/folder-paths.ts";
import { relativePath, unpackInFolder, writeInFolder } from "../../files/folder.ts";
import { matcher } from "../../files/globs.ts";
import { type ArchiveEntry, writeTar } from "../../files/tar.ts";
import { AwsFailure } from "../../aws/aws-failure.ts";
import type { BucketFolder } from "./bucket.ts";
import { TRAITS_FILE } from "./launch-script.ts";
import type { Session } from "./session.ts";
import { withTransfers } from "./transfers.ts";

const MAX_TRAITS_BYTES = 16 * 1024 * 1024;

/** Relative globs for all that must come back. */
export function wantedGlobs({ job, properties }: Session): string[] {
  if (job.keepsFolder || properties.syncWorkingDirectory) return ["**"];
  const globs = [...job.outputFiles, ...(job.outputDir === undefined ? [] : [`${job.outputDir}/**`])];
  return globs.map((glob) => relativePath(job.workingDir, glob.replace(/^glob:/, ""))).filter(Boolean);
}

/**
 * A filter of the AWS CLI that takes at least what the glob does. Its patterns are poorer than globs, and its `*`
 * crosses folders, so this keeps only the plain beginning and end. The exact choice is made on the way back.
 */
export function cliPattern(glob: string): string {
  return glob.replace(/[*?[\]{}()|\\](.*[*?[\]{}()|\\])?\/?/s, "*");
}

/** The job could write anything to the bucket, so a key is trusted no more than the name of an archive's entry. */
export async function fetchFiles(
  source: BucketFolder,
  { workingDir: root, bounded }: Session["job"],
  globs: readonly string[],
): Promise<void> {
  const matches = await matcher(globs);
  const isWanted = (path: string): boolean =>
    relativePath(root, path) === path && path !== TRAITS_FILE && matches(path);
  const traits = await readTraits(source);
  const fetchFile = async (path: string): Promise<void> => {
    const sent = await statIfThere(join(root, path));
    const mode = sent?.isFile() ? sent.mode : 0o644;
    await writeInFolder(root, path, bounded(source.read(path)), traits.get(path) === "" ? mode | 0o111 : mode);
  };
  await withTransfers(async (start) => {
    for await (const keys of source.pages()) for (const key of keys) if (isWanted(key)) await start(fetchFile(key));
  });
  const links = [...traits].filter(([path, target]) => target !== "" && isWanted(path));
  if (links.length === 0) return;
  const entries = links.map(([path, target]): ArchiveEntry => ({ kind: "symlink", path, target }));
  await unpackInFolder(root, writeTar(Readable.from(entries)));
}

/** What S3 can't hold, by path. There is nothing if the job's image has no `find`. */
async function readTraits(source: BucketFolder): Promise<Map<string, string>> {
  const tooLarge = (): Error =>
    new TaskFailure("the job left too many symlinks and executable files. Have it remove or archive them");
  const listed = await readWhole(source.read(TRAITS_FILE), MAX_TRAITS_BYTES, tooLarge).catch((error: unknown) => {
    if (error instanceof AwsFailure && error.code === "NoSuchKey") return "";
    throw error;
  });
  const pairs = String(listed).matchAll(/\.\/([^\0]+)\0([^\0]*)\0/gy);
  return new Map(Array.from(pairs, ([, path = "", target = ""]) => [path, target]));
}

import type { AssignedJob } from "@millrace/core";
import type { ArchiveEntry } from "../../files/tar.ts";
import { shellWord } from "../../tasks/scripts/invocation.ts";

// The main container starts with a shell script of ours, because a Batch container has no working directory, and S3
// has no modes, symlinks or empty folders. Whatever a user wrote enters it through `shellWord` alone.

/** Where the script is when it travels with the files. */
export const LAUNCH_FILE = ".millrace-launch";
/** Tells a pod's sidecar that the command has ended. */
export const DONE_FILE = ".millrace-done";
/** A path and a symlink's target, which is empty for an executable file, each ended by a NUL; and so on. */
export const TRAITS_FILE = ".millrace-traits";

const LIST_TRAITS = String.raw`find . -type f -perm -100 -exec printf '%s\0\0' {} + -o -type l -exec sh -c 'for l; do printf "%s\0%s\0" "$l" "$(readlink "$l")"; done' sh {} +`;

/** The last thing printed. CloudWatch lags behind a job, and this is how to know that it has caught up. */
export function endMark({ id }: Pick<AssignedJob, "id">): string {
  return `[end of job ${id}]`;
}

export interface Launch {
  /** Lines that complete the folder. */
  readonly setUp: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** Whether a sidecar sends files back. */
  readonly hasOutput: boolean;
}

export function launchScript(job: AssignedJob, { setUp, env, hasOutput }: Launch): string {
  const folder = shellWord(job.workingDir);
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const argv = variables.length > 0 ? ["env", "--", ...variables, ...job.argv] : job.argv;
  return [
    // CloudWatch does not tell the two apart, and only one pipe keeps their order.
    "exec 2>&1",
    `cd ${folder} || exit`,
    ...setUp,
    `${argv.map(shellWord).join(" ")} &`,
    // A container's first process is the only one that is asked to stop.
    "trap 'kill $!; wait $!; exit 143' TERM",
    "wait $!",
    "code=$?",
    ...(hasOutput ? [`{ ${LIST_TRAITS} > ${TRAITS_FILE}; touch ${DONE_FILE}; } 2> /dev/null`] : []),
    `echo ${shellWord(endMark(job))}`,
    "exit $code",
  ].join("\n");
}

/** What it takes to restore an entry, beside the content of a file. */
export function restoring(entry: ArchiveEntry): string[] {
  const path = shellWord(`./${entry.path}`);
  if (entry.kind === "directory") return [`[ -d ${path} ] || mkdir -p ${path}`];
  if (entry.kind === "symlink") return [`ln -s -- ${shellWord(entry.target)} ${path}`];
  return (entry.mode ?? 0) & 0o100 ? [`chmod +x ${path}`] : [];
}

export function writing(path: string, text: string): string {
  return `printf %s ${shellWord(text)} > ${shellWord(`./${path}`)}`;
}

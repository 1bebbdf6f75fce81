import { TaskFailure } from "@millrace/core";
import { listFolder } from "../../files/folder.ts";
import type { BucketFolder } from "./bucket.ts";
import type { Layout } from "./definition.ts";
import { sendFolder, spellFolder } from "./input-files.ts";
import { LAUNCH_FILE, launchScript } from "./launch-script.ts";
import { wantedGlobs } from "./output-files.ts";
import type { Session } from "./session.ts";
import { type Platform, sizesFor } from "./sizes.ts";

/** A job definition may take 24 KiB, and the rest of it needs some. */
const INLINE_BYTES = 20_000;

export interface Plan extends Layout {
  /** Puts in S3 what the first sidecar fetches. */
  upload?(): Promise<void>;
}

/** Decides which containers the job needs, or refuses it, without a request to AWS. */
export async function layOut(session: Session, platform: Platform, store: BucketFolder | undefined): Promise<Plan> {
  const { job, properties } = session;
  const { image, workingDir } = job;
  if (image === undefined) throw new TaskFailure("AWS Batch needs an image. Set the task's containerImage");
  const globs = wantedGlobs(session);
  if (globs.length > 0 && !store) throw needsBucket("to bring files back");
  const output = store && globs.length > 0 ? { uri: store.folder("out").uri, globs } : undefined;
  const env = { WORKING_DIR: workingDir, ...(store && { BUCKET_PATH: store.uri.slice(0, -1) }), ...job.env };
  const hasOutput = output !== undefined;

  const prefersBucket = store && (await listFolder(workingDir, ["**"])).length > 0;
  const spelled = prefersBucket ? undefined : await spellFolder(workingDir, INLINE_BYTES);
  const script = spelled && launchScript(job, { setUp: spelled, env: {}, hasOutput });
  const isInline = script !== undefined && definedBytes(script, env) <= INLINE_BYTES;
  const sidecars = Number(!isInline) + Number(hasOutput);
  const common = { platform, workingDir, image, output, ...sizesFor(platform, properties, sidecars) };
  if (platform === "FARGATE" && properties.executionRoleArn === undefined) {
    throw new TaskFailure("a job on Fargate needs a role to start its containers. Set executionRoleArn");
  }
  if (store && sidecars > 0 && platform === "FARGATE" && properties.taskRoleArn === undefined) {
    throw new TaskFailure(
      "a job on Fargate needs a role to copy its files. Set taskRoleArn to one that reaches the bucket",
    );
  }
  if (isInline) return { ...common, command: ["/bin/sh", "-c", script], env };

  if (!store) throw needsBucket(`for files that are not text, or for over ${INLINE_BYTES} bytes of files and commands`);
  const input = store.folder("in");
  const upload = async (): Promise<void> => {
    const setUp = [`rm -f ${LAUNCH_FILE} 2> /dev/null`, ...(await sendFolder(workingDir, input))];
    // AWS keeps a definition for months, so where they can, the command and its secrets travel with the files.
    await input.put(LAUNCH_FILE, launchScript(job, { setUp, env, hasOutput }));
  };
  return { ...common, command: ["/bin/sh", `${workingDir}/${LAUNCH_FILE}`], env: {}, input: input.uri, upload };
}

/** At most what they add to a definition, where each $ may be doubled and each variable is an object. */
function definedBytes(script: string, env: Readonly<Record<string, string>>): number {
  const text = JSON.stringify([script, Object.entries(env).map(([name, value]) => ({ name, value }))]);
  return Buffer.byteLength(text) + text.split("$").length;
}

function needsBucket(purpose: string): TaskFailure {
  return new TaskFailure(`AWS Batch needs an S3 bucket ${purpose}. Set the task runner's bucket`);
}

import type { JobDetail } from "@aws-sdk/client-batch";
import { TaskFailure, toDataMap } from "@millrace/core";
import { containerOf } from "./containers.ts";
import { CONTAINERS } from "./definition.ts";
import type { LogTail } from "./log-tail.ts";
import type { Session } from "./session.ts";

const STATUSES = ["SUCCEEDED", "FAILED", "RUNNING", "RUNNABLE", "PENDING", "STARTING", "SUBMITTED"];
/** The AWS CLI copied what it could, and left out such things as pipes. */
const SKIPPED_SOME = 2;

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/CannotPull|ImagePull/i, "Check the image's name, and that the job's subnets have a route to its registry"],
  [/StartError|ContainerCannotRun|CannotStartContainer/, "Check that the image has /bin/sh, and suits the machine"],
  [/OutOfMemory|OOMKilled/i, "Raise the memory in resources.request, or in sidecarResources.request for a sidecar"],
  [
    /ResourceInitialization|assume the role/i,
    "Check executionRoleArn, taskRoleArn and the job's route to the internet",
  ],
  [/duration exceeded timeout/i, "Raise the task's timeout, or waitUntilCompletion"],
  [/CAPACITY:|MISCONFIGURATION:/, "Lower resources.request, or give the compute environment more capacity"],
];

/** Kestra's exit code for a status, which is -1 for one that it does not know. */
export function statusCode(status: string | undefined): number {
  return STATUSES.indexOf(status ?? "");
}

function jobFailure(message: string, status: string | undefined): TaskFailure {
  const exitCode = statusCode(status);
  return new TaskFailure(message, { exitCode, outputs: toDataMap({ exitCode }) });
}

/** The failure of a job that has had all its time. */
export function overdue(job: JobDetail | undefined, time: string): TaskFailure {
  const advice =
    job?.status === "RUNNABLE"
      ? "The compute environment found no capacity for it. Check its state, its maximum vCPUs and resources.request"
      : "Raise waitUntilCompletion, or set the task's timeout";
  const reason = job?.statusReason ? ` (${job.statusReason})` : "";
  return jobFailure(
    `the job was still ${job?.status ?? "unknown to Batch"}${reason} after ${time}. ${advice}`,
    job?.status,
  );
}

/**
 * The command's own exit code. The job's status can't be relied on for it, because on ECS that follows the last
 * sidecar. Fails if anything but the command went wrong.
 */
export async function exitCodeOf(session: Session, job: JobDetail, tail: LogTail): Promise<number> {
  const { log } = session.abilities;
  const sidecarFailure = async (name: string, what: string): Promise<TaskFailure> => {
    const { exitCode, reason } = containerOf(job, name);
    const said = [reason, ...(await tail.lastLines(job, name))].filter(Boolean).join("; ") || `exit code ${exitCode}`;
    const role = job.eksProperties ? "serviceAccountName" : "taskRoleArn";
    const advice = adviceFor(said) ?? `Check that the role of ${role} may list, read and write the bucket`;
    return jobFailure(`the job could not ${what}: ${said}. ${advice}`, "FAILED");
  };
  const main = containerOf(job, CONTAINERS.main);
  const output = containerOf(job, CONTAINERS.output);
  if (containerOf(job, CONTAINERS.input).exitCode) throw await sidecarFailure(CONTAINERS.input, "fetch its files");

  const reasons = [job.statusReason, ...Object.values(CONTAINERS).map((name) => containerOf(job, name).reason)];
  const said = [...new Set(reasons)].filter(Boolean).join("; ") || "Batch gave no reason";
  const advice = adviceFor(said);
  const account = advice ? `${said}. ${advice}` : said;
  if (main.exitCode) {
    if (advice ?? main.exitCode > 128) log("ERROR", `The job was ended: ${account}.`);
    return main.exitCode;
  }
  if (main.exitCode === 0 && output.exitCode === SKIPPED_SOME) {
    log("WARN", `Some files were not brought back: ${(await tail.lastLines(job, CONTAINERS.output)).join("; ")}`);
    return 0;
  }
  if (output.exitCode) throw await sidecarFailure(CONTAINERS.output, "send its files back");
  if (job.status === "SUCCEEDED") return 0;
  throw jobFailure(`the job failed: ${account}`, "FAILED");
}

function adviceFor(reason: string): string | undefined {
  return ADVICE.find(([pattern]) => pattern.test(reason))?.[1];
}

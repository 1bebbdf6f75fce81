import type { JobQueueDetail, JQState } from "@aws-sdk/client-batch";
import { TaskFailure } from "@millrace/core";
import { pause, type Session } from "./session.ts";

const PATIENCE_MS = 300_000;
const CHECK_MS = 1000;
const STALE_LOOKS = 30;
const PRIORITY = 10;

/** The queue that the session's jobs are in, if it exists yet. */
export async function findQueue(session: Session): Promise<string | undefined> {
  return session.properties.jobQueueArn ?? (await settledQueue(session))?.jobQueueArn;
}

/** The task runner's queue, or else a temporary one that is ready for jobs. */
export async function openQueue(session: Session, tags: Record<string, string>): Promise<string> {
  const { batch, name, properties, abilities, abortSignal } = session;
  if (properties.jobQueueArn !== undefined) return properties.jobQueueArn;
  const left = await settledQueue(session);
  if (left?.state === "DISABLED") await batch.updateJobQueue({ jobQueue: name, state: "ENABLED" }, { abortSignal });
  if (!left) {
    abilities.log("INFO", `Making the temporary job queue ${name}. A jobQueueArn would save this time.`);
    const computeEnvironmentOrder = [{ order: 1, computeEnvironment: properties.computeEnvironmentArn }];
    const request = {
      jobQueueName: name,
      state: "ENABLED",
      priority: PRIORITY,
      computeEnvironmentOrder,
      tags,
    } as const;
    // Not aborted halfway, or the clean-up could look before the queue is there.
    await batch.createJobQueue(request).catch(async (error: unknown) => {
      // A request whose answer was lost is refused when the SDK repeats it.
      if (!(await settledQueue(session))) throw error;
    });
  }
  const queue = await settledQueue(session, "ENABLED");
  if (queue?.status === "VALID") return name;
  throw new TaskFailure(
    `the temporary job queue can't be used: ${queue?.statusReason ?? "it is gone"}. Check the compute environment`,
  );
}

export async function removeTemporaryQueue(session: Session): Promise<void> {
  const { batch, name: jobQueue, properties, abortSignal } = session;
  if (properties.jobQueueArn !== undefined || !(await settledQueue(session))) return;
  await batch.updateJobQueue({ jobQueue, state: "DISABLED" }, { abortSignal });
  await settledQueue(session, "DISABLED");
  await batch.deleteJobQueue({ jobQueue }, { abortSignal });
}

/**
 * Batch refuses to change a queue while it is changing. Just after a change it may still describe the queue as it was,
 * so `expected` is the state that has been asked for.
 */
async function settledQueue(session: Session, expected?: JQState): Promise<JobQueueDetail | undefined> {
  const { batch, name, abilities, abortSignal } = session;
  const deadline = abilities.now() + PATIENCE_MS;
  for (let looks = 1; ; looks++) {
    const { jobQueues: [queue] = [] } = await batch.describeJobQueues({ jobQueues: [name] }, { abortSignal });
    const isStale = expected !== undefined && queue?.state !== expected && looks < STALE_LOOKS;
    if (!isStale && (!queue || queue.status === "DELETED")) return undefined;
    if (!isStale && (queue?.status === "VALID" || queue?.status === "INVALID")) return queue;
    if (abilities.now() > deadline) {
      throw new TaskFailure(
        `the job queue ${name} is still ${queue?.status ?? "unknown to Batch"} after five minutes. Set jobQueueArn`,
      );
    }
    await pause(session, CHECK_MS);
  }
}

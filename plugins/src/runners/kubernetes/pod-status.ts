import { TaskFailure } from "@millrace/core";
import { z } from "zod";

const why = z.object({ reason: z.string().optional(), message: z.string().optional() });
const state = z.object({
  waiting: why.optional(),
  running: z.object({}).optional(),
  terminated: why.extend({ exitCode: z.int() }).optional(),
});
const containers = z.array(z.object({ name: z.string(), state: state.default({}) })).default([]);

/** As much of a pod as is read. */
export const podSchema = z.object({
  metadata: z.object({
    name: z.string().regex(/^[a-z\d][a-z\d.-]*$/),
    annotations: z.record(z.string(), z.string()).default({}),
    deletionTimestamp: z.string().nullish(),
  }),
  status: why
    .extend({
      phase: z.string().optional(),
      conditions: z.array(why.extend({ type: z.string(), status: z.string() })).default([]),
      initContainerStatuses: containers,
      containerStatuses: containers,
    })
    .prefault({}),
});

export type Pod = z.output<typeof podSchema>;
export type ContainerState = z.output<typeof state>;

/** Waiting would not help with these. A pull that failed may work the next time. */
const HOPELESS = ["InvalidImageName", "ErrImageNeverPull", "CreateContainerConfigError"];
/** A busy node reports this as an error of configuration, and then tries again. */
const SLOW_CACHE = /failed to sync \w+ cache/;

export function stateOf(pod: Pod, container: string): ContainerState {
  return statuses(pod).find(({ name }) => name === container)?.state ?? {};
}

export function hasStarted(pod: Pod, container: string): boolean {
  const { running, terminated } = stateOf(pod, container);
  return (running ?? terminated) !== undefined;
}

/** Fails if the containers that have not ended never will. */
export function checkAlive(pod: Pod): void {
  const isHopeless = statuses(pod).some(
    ({ state: { waiting } }) => HOPELESS.includes(waiting?.reason ?? "") && !SLOW_CACHE.test(waiting?.message ?? ""),
  );
  if (isHopeless || pod.status.phase === "Failed" || pod.status.phase === "Succeeded") {
    throw new TaskFailure(`the pod ${pod.metadata.name} failed: ${trouble(pod)}`);
  }
}

/** Why the pod is not running, in the cluster's words. */
export function trouble(pod: Pod): string {
  const { status } = pod;
  const ofContainers = statuses(pod).flatMap(({ name, state: { waiting, terminated } }) => {
    if (terminated?.exitCode) return `${name} ended with exit code ${terminated.exitCode}`;
    return waiting && waiting.reason !== "PodInitializing" ? words(waiting) : [];
  });
  const unscheduled = status.conditions.filter((one) => one.type === "PodScheduled" && one.status === "False");
  const all = [words(status), ...unscheduled.map(words), ...ofContainers].filter(Boolean);
  return all.join("; ") || `it is ${status.phase ?? "Pending"}`;
}

function words({ reason, message }: z.output<typeof why>): string {
  return [reason, message].filter(Boolean).join(": ");
}

function statuses({ status }: Pod): Pod["status"]["containerStatuses"] {
  return [...status.initContainerStatuses, ...status.containerStatuses];
}

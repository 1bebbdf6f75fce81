import type { Job, Origin } from "@millrace/core";
import type Docker from "dockerode";
import { unlessStatus } from "./engine.ts";
import type { ContainerProperties } from "./properties.ts";

// Which containers a task leaves for people to inspect.

const SERIES = "millrace.attempt-of";

/** `retried` is a failure that another attempt is to follow. */
export type Outcome = "success" | "failure" | "retried";

export function isRemoved({ delete: rule, deleteRetried }: ContainerProperties, outcome: Outcome): boolean {
  if (outcome === "retried" && deleteRetried !== undefined) return deleteRetried === true;
  return rule === true || rule === (outcome === "success" ? "ON_SUCCESS" : "ON_FAILURE");
}

/** What lets a later attempt, on any worker, find this container. */
export function retriedLabels(
  { deleteRetried }: ContainerProperties,
  origin: Origin,
  job: Pick<Job, "name">,
): Record<string, string> {
  return deleteRetried === "ON_SUCCESS" && origin.hasRetryLeft ? { [SERIES]: seriesOf(origin, job) } : {};
}

/** Removes what the attempts before the one with the container `ownId` have left. */
export async function removeRetried(
  docker: Docker,
  origin: Origin,
  job: Pick<Job, "name">,
  ownId: string,
): Promise<void> {
  const filters = { label: [`${SERIES}=${seriesOf(origin, job)}`] };
  for (const { Id } of await docker.listContainers({ all: true, filters })) {
    if (Id !== ownId) await docker.getContainer(Id).remove({ force: true, v: true }).catch(unlessStatus(404, 409));
  }
}

function seriesOf({ tenant, taskRunId, taskId }: Origin, { name = "" }: Pick<Job, "name">): string {
  return [tenant, taskRunId, taskId, name].join("/");
}

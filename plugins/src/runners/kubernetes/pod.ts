import { randomBytes } from "node:crypto";
import { readdir } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Abilities,
  type AssignedJob,
  formatDuration,
  isHandedOver,
  type JobResult,
  printJson,
  TaskFailure,
  toDataMap,
} from "@millrace/core";
import { z } from "zod";
import { LONGEST_TIMER } from "../../waiting.ts";
import { wantsFilesBack } from "../folder-transfer.ts";
import { relaying } from "../relay.ts";
import { ApiFailure, type PodApi } from "./api.ts";
import { exec } from "./exec.ts";
import { FILES_IN, FILES_OUT, FOLDER_ANNOTATION, JOB_LABEL, MAIN, manifestOf } from "./manifest.ts";
import { PodFiles } from "./pod-files.ts";
import { PodLog } from "./pod-log.ts";
import { checkAlive, hasStarted, type Pod, podSchema, stateOf, trouble } from "./pod-status.ts";
import type { PodProperties } from "./properties.ts";

/** With their pauses, these tries ride out about two minutes in which the API server is away. */
const MAX_TRIES = 64;
/** A runner that is interrupted has only seconds. */
const DELETE_MS = 10_000;

/** One job's pod, from its creation to its deletion. */
export class JobPod {
  /** Set as soon as there may be such a pod. */
  private name?: string;
  private hasEnded = false;

  constructor(
    private readonly api: PodApi,
    private readonly properties: PodProperties,
    private readonly job: AssignedJob,
    private readonly abilities: Abilities,
  ) {}

  async run(): Promise<JobResult> {
    const { resume, delete: deletes } = this.properties;
    try {
      const pod = (await this.resume()) ?? (await this.start());
      const exitCode = await this.finish(pod);
      return { exitCode, details: toDataMap({ podName: pod.metadata.name, namespace: this.api.namespace }) };
    } finally {
      const isLeft = (resume && isHandedOver(this.job.signal)) || (!deletes && this.hasEnded);
      if (this.name !== undefined && !isLeft) await this.delete(this.name);
    }
  }

  /** A pod that has not begun is replaced, since its command belongs with the files of the attempt that made it. */
  private async resume(): Promise<Pod | undefined> {
    const request = {
      path: `?labelSelector=${encodeURIComponent(`${JOB_LABEL}=${this.job.id}`)}`,
      signal: this.job.signal,
    };
    const { items } = await this.persist(() => this.api.json(request, z.object({ items: z.array(podSchema) })));
    const earlier = items.filter(({ metadata }) => !metadata.deletionTimestamp);
    const hasFiles = (pod: Pod): boolean => !wantsFilesBack(this.job) || !stateOf(pod, FILES_OUT).terminated;
    const resumed = earlier.find((pod) => this.properties.resume && hasStarted(pod, MAIN) && hasFiles(pod));
    for (const pod of earlier) if (pod !== resumed) await this.delete(pod.metadata.name);
    if (!resumed) return undefined;
    this.name = resumed.metadata.name;
    this.abilities.log("INFO", `Resuming the pod ${this.name}. Its log is read from the start.`);
    return resumed;
  }

  private async start(): Promise<Pod> {
    const { api, job, properties } = this;
    const { origin, now } = this.abilities;
    const isLive = job.channel !== undefined;
    // A live job is started again when it dies, while its last pod may still be on its way out.
    const name = `millrace-${job.id}-${origin.attempt}${isLive ? `-${randomBytes(3).toString("hex")}` : ""}`;
    const sendsFiles = isLive || (await readdir(job.workingDir)).length > 0;
    const body = printJson(
      manifestOf({ name, sendsFiles, fetchesFiles: isLive || wantsFilesBack(job) }, properties, job, origin),
    );
    job.signal.throwIfAborted();
    this.name = name;
    await this.persist(() => this.create(name, body));
    this.abilities.log("DEBUG", `Created the pod ${name} in the namespace ${api.namespace}.`);

    let deadline = now() + properties.waitUntilRunning;
    const started = (pod: Pod, container: string): boolean => this.hasStartedBy(deadline, pod, container);
    if (sendsFiles) {
      const files = new PodFiles(api, name, job);
      await this.until(name, (pod) => started(pod, FILES_IN));
      const sentFrom = now();
      await this.persist(() => files.send());
      deadline += now() - sentFrom;
      return this.until(name, async (pod) => {
        if (stateOf(pod, FILES_IN).running) await files.dismiss(FILES_IN);
        return started(pod, MAIN);
      });
    }
    return this.until(name, (pod) => started(pod, MAIN));
  }

  /** It is never aborted, or the pod might appear after it has been deleted. */
  private async create(name: string, body: string): Promise<void> {
    await this.api.json({ method: "POST", path: "", body }, podSchema).catch(async (error: unknown) => {
      if (!(error instanceof ApiFailure) || error.status !== 409) throw error;
      // Either a try whose answer was lost made the pod, or another pod was counted against a quota at the same time.
      await this.api.json({ path: `/${name}` }, podSchema).catch(() => Promise.reject(new ApiFailure(error.message)));
    });
  }

  private hasStartedBy(deadline: number, pod: Pod, container: string): boolean {
    if (hasStarted(pod, container)) return true;
    if (this.abilities.now() < deadline) return false;
    const limit = formatDuration(this.properties.waitUntilRunning);
    throw new TaskFailure(
      `the pod ${pod.metadata.name} did not start within ${limit} (waitUntilRunning): ${trouble(pod)}`,
    );
  }

  private async finish({ metadata: { name, annotations } }: Pod): Promise<number> {
    const ended = await relaying(this.job.channel, this.relay.bind(this, name), () => this.followLog(name));
    const { reason, message, exitCode = 1 } = stateOf(ended, MAIN).terminated ?? {};
    // Only the pod says that it was evicted, or that its node was shut down.
    if (exitCode !== 0 && ended.status.reason) throw new TaskFailure(`the pod ${name} failed: ${trouble(ended)}`);
    const files = new PodFiles(this.api, name, this.job);
    if (wantsFilesBack(this.job)) {
      const deadline = this.abilities.now() + this.properties.waitUntilRunning;
      const pod = await this.until(name, (pod) => this.hasStartedBy(deadline, pod, FILES_OUT));
      if (stateOf(pod, FILES_OUT).terminated) {
        throw new TaskFailure(`the pod ${name} lost its files before they were fetched: ${trouble(pod)}`);
      }
      await this.persist(() => files.fetch(annotations[FOLDER_ANNOTATION] ?? this.job.workingDir));
    }
    if (!this.properties.delete && (this.job.channel || wantsFilesBack(this.job))) await files.dismiss(FILES_OUT);
    this.hasEnded = true;
    if (exitCode === 0 || reason === undefined || reason === "Error") return exitCode;
    const what = reason === "OOMKilled" ? "ran out of memory" : `failed (${message ?? reason})`;
    throw new TaskFailure(`the container ${what}, and ended with exit code ${exitCode}`, { exitCode });
  }

  /** It runs in the sidecar, which shares the job's folder, so the job's image needs no programs for it. */
  private async *relay(
    pod: string,
    argv: string[],
    input: AsyncIterable<Uint8Array>,
    signal: AbortSignal,
  ): AsyncGenerator<Buffer> {
    const deadline = this.abilities.now() + this.properties.waitUntilRunning;
    await this.until(pod, (found) => this.hasStartedBy(deadline, found, FILES_OUT));
    yield* exec(this.api, { pod, container: FILES_OUT, argv, input, signal, isLive: true });
  }

  /** Gives the pod as it is once its main container has ended and the whole log has been delivered. */
  private async followLog(name: string): Promise<Pod> {
    const { waitUntilCompletion: limit = Infinity } = this.properties;
    const overdue = new AbortController();
    const timer = limit > LONGEST_TIMER ? undefined : setTimeout(() => overdue.abort(), limit);
    const signal = AbortSignal.any([this.job.signal, overdue.signal]);
    const log = new PodLog(this.api, name, { onLine: this.job.onLine, signal }, this.abilities.outputLimit);
    try {
      // Only a read that began after the container's end is sure to have reached the last line.
      return await this.until(name, async (pod) => {
        signal.throwIfAborted();
        const hasEnded = stateOf(pod, MAIN).terminated !== undefined;
        await log.read().catch((error: unknown) => {
          if (!(error instanceof ApiFailure)) throw error;
          if (pod.status.reason) checkAlive(pod);
          // While it runs, a connection may be cut any number of times.
          if (hasEnded || !error.isPassing) throw error;
        });
        return hasEnded;
      });
    } catch (error) {
      if (!overdue.signal.aborted) throw error;
      throw new TaskFailure(`the pod ${name} ran for more than ${formatDuration(limit)} (waitUntilCompletion)`);
    } finally {
      clearTimeout(timer);
    }
  }

  private async until(name: string, isThere: (pod: Pod) => boolean | Promise<boolean>): Promise<Pod> {
    for (let looks = 0; ; looks++) {
      const found = await this.persist(async () => {
        const pod = await this.api.json({ path: `/${name}`, signal: this.job.signal }, podSchema);
        if (await isThere(pod)) return pod;
        checkAlive(pod);
        return undefined;
      });
      if (found) return found;
      await this.pause(looks);
    }
  }

  private async persist<T>(work: () => Promise<T>, signal = this.job.signal): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof ApiFailure && error.isPassing) || tries === MAX_TRIES) throw error;
        await this.pause(tries, signal).catch(() => Promise.reject(error));
      }
    }
  }

  private pause(times: number, signal = this.job.signal): Promise<void> {
    return sleep(Math.min(20 * 1.5 ** times, 2000), undefined, { signal });
  }

  /** It never fails, since the job's outcome does not depend on it. */
  private async delete(name: string): Promise<void> {
    const request = (): Promise<unknown> => this.api.json({ method: "DELETE", path: `/${name}` }, z.unknown());
    await this.persist(request, AbortSignal.timeout(DELETE_MS)).catch((error: Error) => {
      if (error instanceof ApiFailure && error.status === 404) return;
      this.abilities.log("WARN", `The pod ${name} could not be deleted: ${error.message}`);
    });
  }
}

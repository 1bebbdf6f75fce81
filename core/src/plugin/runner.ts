import { z } from "zod";
import type { DataMap } from "../data/data.ts";
import type { Abilities, Command } from "./abilities.ts";
import type { TaskExample } from "./task.ts";

/** A command with its folder, which has the same absolute path wherever the command runs. */
export interface Job extends Command {
  /** Globs, relative to the folder, for what a remote runner must bring back. */
  readonly outputFiles: readonly string[];
  /** The absolute path of a folder inside the job's, all of which comes back. */
  readonly outputDir?: string;
  /** Everything in the folder comes back, because later tasks share it. */
  readonly keepsFolder?: boolean;
  /** Tells apart the jobs of a task that runs several. */
  readonly name?: string;
  /** Only for a runner that `isAttached`. Such a job is never resumed. */
  readonly channel?: JobChannel;
  /** The image's own command runs, in the image's own folder, and `argv` is ignored. Only if it `isAttached`. */
  readonly runsImage?: boolean;
  /** In place of the runner's own. Only if it `isAttached`. */
  readonly pullPolicy?: "ALWAYS" | "IF_NOT_PRESENT" | "NEVER";
}

/** Bytes to and from a running job, apart from its log. */
export interface JobChannel {
  /** Two named pipes at the top of the job's folder, which the runner makes before the job starts. */
  readonly pipes: { readonly input: string; readonly output: string };
  /** For the job. When it ends, the runner hangs up. */
  readonly input: AsyncIterable<Uint8Array>;
  /** Takes what the job writes, and resolves at its end. It never rejects. */
  carry(output: AsyncIterable<Uint8Array>): Promise<void>;
}

/** A job as its runner gets it. */
export interface AssignedJob extends Job {
  /**
   * 32 lower-case hexadecimal digits. It is the same in the attempt that takes over from a lost or stopped worker, and
   * different in a retry. The folder's path is new in every attempt.
   */
  readonly id: string;
  /** What a remote runner brings back must pass through this, which fails once all of it together is past the limit. */
  readonly bounded: (source: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;
  /** The task's `containerImage`, or else the default of its type. */
  readonly image?: string;
}

export interface JobResult {
  readonly exitCode: number;
  /** What the task's `exitCode` output shows instead, where Kestra's runner reports the job's status there. */
  readonly reportedExitCode?: number;
  /** What the runner says about where it ran, for the task's `taskRunner` output. */
  readonly details?: DataMap;
}

/** What the operator has decided about runners. */
export interface RunnerSettings {
  /** Variables that every script is given, such as the address of a package index. */
  readonly scriptEnv?: Readonly<Record<string, string>>;
  /** From a runner's type to the type of the one that takes its jobs. */
  readonly replacements?: Readonly<Record<string, string>>;
  /** Those that plugins from outside bring. */
  readonly added?: readonly TaskRunner[];
  /** Absent if Docker is turned off. */
  readonly docker?: DockerSettings;
  readonly kubernetes?: KubernetesSettings;
}

export interface DockerSettings {
  /** Such as `unix:///var/run/docker.sock` or `tcp://engine:2376`. */
  readonly host: string;
  /** A folder with ca.pem, cert.pem and key.pem, for an engine that asks for TLS. */
  readonly certificates?: string;
  /** The host's folders, and the names of volumes, that trusted tenants may mount. */
  readonly volumes?: readonly string[];
  /** Present if a container counts as a sandbox: what an untrusted tenant's containers are held to. */
  readonly sandbox?: {
    readonly memoryMegabytes: number;
    readonly processes: number;
    readonly cpus: number;
    readonly userId: number;
    readonly registries: readonly string[];
  };
}

/** Where the worker's own credentials may be. They are read only for a trusted tenant's task that brings none. */
export interface KubernetesSettings {
  readonly kubeconfig?: string;
  /** Present if the worker is itself in a pod. */
  readonly serviceAccount?: { readonly url: string; readonly folder: string };
}

/** A place where jobs run. */
export interface TaskRunner<Properties extends z.ZodObject = z.ZodObject> {
  /** Without the `io.kestra.plugin.` prefix. */
  readonly type: string;
  readonly summary: string;
  /** What `taskRunner` takes beside `type`. */
  readonly properties: Properties;
  readonly examples: readonly TaskExample[];
  /** Its jobs run on the worker's machine, with that machine's programs and no image. */
  readonly isLocal?: boolean;
  /** It starts its containers itself and can reach into them, so it honours a job's `channel` and `runsImage`. */
  readonly isAttached?: boolean;
  /**
   * Resolves once the job has ended and its files are back, whatever its exit code. When the job's signal aborts, it
   * stops the job, unless `isHandedOver` and the job can be resumed, and throws. It has 15 seconds for that.
   */
  run(properties: z.output<Properties>, job: AssignedJob, abilities: Abilities): Promise<JobResult>;
}

export function defineRunner<Properties extends z.ZodObject>(runner: TaskRunner<Properties>): TaskRunner<Properties> {
  return runner;
}

/** What `taskRunner` is when it names this runner. */
export function runnerSchema({ type, summary, properties }: TaskRunner): z.ZodObject {
  return properties.safeExtend({ type: z.literal(type) }).meta({ title: type, description: summary });
}

/** Why an attempt's signal was aborted. */
export class Interrupted extends Error {
  constructor(
    readonly by: "stop" | "timeout" | "shutdown" | "lostLease",
    message: string,
    /** False inside a WorkingDirectory, which starts over, so that no later attempt takes up this one's job. */
    readonly isResumable = true,
  ) {
    super(message);
  }
}

/** Whether the signal was aborted because another attempt takes over, and not by a kill or a timeout. */
export function isHandedOver({ reason }: AbortSignal): boolean {
  return reason instanceof Interrupted && reason.isResumable && (reason.by === "shutdown" || reason.by === "lostLease");
}

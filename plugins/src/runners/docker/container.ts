import { posix } from "node:path";
import { Readable } from "node:stream";
import {
  type Abilities,
  type AssignedJob,
  Interrupted,
  isHandedOver,
  type JobResult,
  TaskFailure,
  toDataMap,
} from "@millrace/core";
import type Docker from "dockerode";
import { packForContainer, unpackFromContainer, wantsFilesBack } from "../folder-transfer.ts";
import { originLabels } from "../origin-labels.ts";
import { relaying } from "../relay.ts";
import { reasonOf, unlessStatus } from "./engine.ts";
import { execIn } from "./exec.ts";
import { hostConfigOf, portsOf } from "./host-config.ts";
import { obtainImage } from "./image.ts";
import { DISPOSABLE, ownerLabels } from "./leftovers.ts";
import { followLogs } from "./logs.ts";
import { mountOf, openToAnyone, reclaim } from "./mounted-folder.ts";
import type { ContainerProperties } from "./properties.ts";
import { isRemoved, type Outcome, removeRetried, retriedLabels } from "./removal.ts";

const RESUMABLE = "millrace.resumable";
const FOLDER = "millrace.folder";

export type ContainerJob = Omit<AssignedJob, "argv"> & {
  /** Without arguments, the image's own command runs. */
  readonly argv: readonly string[];
  readonly image: string;
  /** The command starts where the image says, and not in the job's folder. */
  readonly usesImageWorkingDir?: boolean;
};

export interface ContainerPlan {
  /** Already held to what the operator allows. */
  readonly properties: ContainerProperties;
  readonly files: "mount" | "copy" | "mountIfVisible";
  readonly walls?: Docker.HostConfig;
}

interface Held {
  readonly container: Docker.Container;
  /** The job's folder as the container knows it, which in a resumed one is that of an earlier attempt. */
  readonly folder: string;
  readonly isMounted: boolean;
}

/** One job's container, from the pull to its removal. */
export class JobContainer {
  private held?: Held;

  constructor(
    private readonly docker: Docker,
    private readonly plan: ContainerPlan,
    private readonly job: ContainerJob,
    private readonly abilities: Abilities,
  ) {}

  async run(): Promise<JobResult> {
    const { job } = this;
    try {
      const held = (await this.resume()) ?? (await this.start());
      const details = toDataMap({ containerId: held.container.id });
      if (!this.plan.properties.wait) return { exitCode: 0, details };
      const exitCode = await relaying(job.channel, execIn(held.container), () => this.finish(held));
      await this.release(held, exitCode === 0 ? "success" : this.failure);
      return { exitCode, details };
    } catch (error) {
      const { held } = this;
      if (held && !(isHandedOver(job.signal) && this.isResumable(held.isMounted))) {
        await this.stop(held.container);
        await this.release(held, this.failure);
      }
      throw error;
    }
  }

  private get name(): string {
    return `millrace-${this.job.id}`;
  }

  /** A kill ends the task, whatever retries it has left. */
  private get failure(): Outcome {
    const reason: unknown = this.job.signal.reason;
    const isKilled = reason instanceof Interrupted && reason.by === "stop";
    return this.abilities.origin.hasRetryLeft && !isKilled ? "retried" : "failure";
  }

  /** A mounted folder goes with its attempt, and so the container must too. */
  private isResumable(isMounted: boolean): boolean {
    return this.plan.properties.resume && !isMounted;
  }

  private async resume(): Promise<Held | undefined> {
    const found = await this.docker.getContainer(this.name).inspect().catch(unlessStatus(404));
    if (!found) return undefined;
    const container = this.docker.getContainer(found.Id);
    if (found.Config.Labels[RESUMABLE] && ["running", "exited"].includes(found.State.Status)) {
      this.abilities.log("INFO", "Resuming the container of an earlier attempt. Its log is read from the start.");
      const folder = found.Config.Labels[FOLDER] ?? found.Config.WorkingDir;
      return (this.held = { container, folder, isMounted: false });
    }
    await container.remove({ force: true, v: true }).catch(unlessStatus(404));
    return undefined;
  }

  private async start(): Promise<Held> {
    const { properties, files } = this.plan;
    const { workingDir, signal } = this.job;
    const image = await obtainImage(this.docker, this.job.image, properties, { log: this.abilities.log, signal });
    signal.throwIfAborted();
    const env = this.job.runsImage ? withSearchPaths(this.job.env, image.Config.Env) : this.job.env;
    const held = (this.held = await this.create(files !== "copy", env).catch((error: unknown) => {
      // The engine's socket is here but its disk is not, as when the worker is itself in a container.
      if (files === "mountIfVisible" && /bind source path does not exist/.test(reasonOf(error)))
        return this.create(false, env);
      throw error;
    }));

    const [user = ""] = (properties.user ?? image.Config.User ?? "").split(":");
    const isRoot = ["", "0", "root"].includes(user);
    if (!held.isMounted) {
      const tar = packForContainer(workingDir, {
        name: posix.basename(workingDir),
        access: isRoot ? "unchanged" : "anyone",
        channel: this.job.channel,
      });
      await held.container.putArchive(Readable.from(tar), { path: posix.dirname(workingDir), abortSignal: signal });
    } else if (!isRoot && user !== String(process.getuid?.())) await openToAnyone(workingDir);
    signal.throwIfAborted();
    await held.container.start();
    return held;
  }

  /** It is never aborted, because a container whose id we did not hear could not be removed. */
  private async create(isMounted: boolean, env: ContainerJob["env"]): Promise<Held> {
    const { properties, walls } = this.plan;
    const { image, argv, runsImage, usesImageWorkingDir, workingDir: folder } = this.job;
    const isResumable = this.isResumable(isMounted);
    const isDisposable = properties.wait && isRemoved(properties, "success") && isRemoved(properties, this.failure);
    const container = await this.docker.createContainer({
      // The client would otherwise repeat the body, with its secrets, in the request's address.
      _query: { name: this.name },
      _body: {
        Image: image,
        Entrypoint: properties.entryPoint,
        Cmd: argv.length > 0 ? argv : undefined,
        Env: Object.entries({ WORKING_DIR: folder, ...env }).map(([name, value]) => `${name}=${value}`),
        WorkingDir: runsImage || usesImageWorkingDir ? undefined : folder,
        User: properties.user,
        Labels: {
          ...originLabels(this.abilities.origin),
          ...(isResumable && { [RESUMABLE]: "true", [FOLDER]: folder }),
          ...retriedLabels(properties, this.abilities.origin, this.job),
          ...(isDisposable && (isResumable ? DISPOSABLE : ownerLabels())),
        },
        ExposedPorts: Object.fromEntries(Object.keys(portsOf(properties)).map((port) => [port, {}])),
        Volumes: isMounted ? undefined : { [folder]: {} },
        HostConfig: { ...hostConfigOf(properties), ...walls, Mounts: isMounted ? mountOf(folder) : undefined },
      },
    } as Docker.ContainerCreateOptions);
    return { container, folder, isMounted };
  }

  private async finish({ container, folder, isMounted }: Held): Promise<number> {
    const { job } = this;
    const abortSignal = job.signal;
    await followLogs(container, job, this.abilities.outputLimit);
    const { StatusCode: exitCode } = (await container.wait({ abortSignal })) as { StatusCode: number };
    if (exitCode !== 0 && (await container.inspect({ abortSignal })).State.OOMKilled) {
      throw new TaskFailure(`the container ran out of memory, and ended with exit code ${exitCode}`, { exitCode });
    }
    if (!isMounted && wantsFilesBack(job)) {
      await unpackFromContainer(job, (await container.getArchive({ path: folder, abortSignal })) as Readable);
    }
    return exitCode;
  }

  private async stop(container: Docker.Container): Promise<void> {
    const seconds = Math.ceil(this.plan.properties.killGracePeriod / 1000);
    await container.stop({ t: seconds }).catch(unlessStatus(304, 404)).catch(this.warn("stopped"));
  }

  /** It never fails, since the job's outcome is known by now. */
  private async release({ container, folder, isMounted }: Held, outcome: Outcome): Promise<void> {
    const { properties } = this.plan;
    if (outcome === "success" && properties.deleteRetried === "ON_SUCCESS") {
      await removeRetried(this.docker, this.abilities.origin, this.job, container.id).catch((error: unknown) =>
        this.abilities.log("WARN", `The containers of earlier attempts could not be removed: ${reasonOf(error)}`),
      );
    }
    if (isRemoved(properties, outcome)) {
      await container.remove({ force: true, v: true }).catch(unlessStatus(404)).catch(this.warn("removed"));
    }
    if (!isMounted) return;
    await reclaim(this.docker, this.job.image, folder).catch((error: unknown) => {
      const problem = `The container's files could not be given to the server's user: ${reasonOf(error)}`;
      this.abilities.log("WARN", `${problem}. Set fileHandlingStrategy to VOLUME.`);
    });
  }

  private warn(verb: string): (error: unknown) => void {
    return (error) => this.abilities.log("WARN", `The container ${this.name} could not be ${verb}: ${reasonOf(error)}`);
  }
}

/** With no shell to extend them, the job's paths for modules would take the place of the image's. */
function withSearchPaths(env: ContainerJob["env"], ofImage: readonly string[] | null): ContainerJob["env"] {
  const joined = { ...env };
  for (const pair of ofImage ?? []) {
    const [, name = "", value] = /^(PYTHONPATH|NODE_PATH)=(.+)/.exec(pair) ?? [];
    if (joined[name]) joined[name] += `:${value}`;
  }
  return joined;
}

import { realpath } from "node:fs/promises";
import { isAbsolute, resolve } from "node:path";
import { type DockerSettings, TaskFailure } from "@millrace/core";
import type Docker from "dockerode";
import { MEGABYTE } from "../sandbox/options.ts";
import { registryOf } from "./image.ts";
import type { ContainerProperties } from "./properties.ts";

// What the operator lets a task ask of the engine.

type Sandbox = NonNullable<DockerSettings["sandbox"]>;

const TRUSTED_ONLY = ["host", "user", "volumes", "privileged", "deviceRequests", "portBindings"] as const;

/** The mounts, with each source as it was checked. */
export function allowedVolumes(
  volumes: readonly string[],
  { volumes: allowed = [] }: DockerSettings,
): Promise<string[]> {
  return Promise.all(
    volumes.map(async (volume) => {
      const [written = "", ...rest] = volume.split(":");
      const source = await real(written);
      const covers = (one: string): boolean =>
        source === one || (isAbsolute(one) && source.startsWith(one.replace(/\/?$/, "/")));
      if ((await Promise.all(allowed.map(real))).some(covers)) return [source, ...rest].join(":");
      throw new TaskFailure(`"${written}" may not be mounted. The operator can add it to MILLRACE_DOCKER_VOLUMES`);
    }),
  );
}

/** An untrusted tenant's properties. What would weaken the sandbox is refused, and limits are lowered to its own. */
export function confine(
  properties: ContainerProperties,
  image: string,
  { sandbox }: DockerSettings,
): ContainerProperties {
  if (!sandbox) {
    throw untrusted("use Docker. The operator can count containers as sandboxes with MILLRACE_DOCKER_SANDBOX");
  }
  const asked = TRUSTED_ONLY.find((name) => [properties[name]].flat().some(Boolean));
  if (asked) throw untrusted(`set a container's "${asked}"`);
  if ((properties.networkMode ?? "none") !== "none") throw untrusted("give a container a network");
  if (properties.fileHandlingStrategy === "MOUNT") throw untrusted("mount its folder. Use fileHandlingStrategy VOLUME");
  if (!properties.wait || properties.delete !== true || (properties.deleteRetried ?? true) !== true)
    throw untrusted('leave a container behind, by "wait" or "delete"');
  if (properties.pullPolicy === "NEVER") throw untrusted("use an image without pulling it");
  // It is the engine that pulls, out of reach of the address guard.
  if (!sandbox.registries.includes(registryOf(image))) {
    throw untrusted(`pull from ${registryOf(image)}. The operator can add it to MILLRACE_DOCKER_SANDBOX_REGISTRIES`);
  }
  const most = sandbox.memoryMegabytes * MEGABYTE;
  // To the engine, a limit of 0 is no limit.
  const memory = Math.min(properties.memory?.memory || most, most);
  return {
    ...properties,
    // An image that the engine has may be one that another tenant pulled with its own login.
    pullPolicy: "ALWAYS",
    user: `${sandbox.userId}:${sandbox.userId}`,
    networkMode: "none",
    fileHandlingStrategy: "VOLUME",
    resume: false,
    killGracePeriod: Math.min(properties.killGracePeriod, 2000),
    cpu: { cpus: Math.min(properties.cpu?.cpus ?? sandbox.cpus, sandbox.cpus) },
    memory: { memory, memorySwap: memory },
  };
}

/** The part of the sandbox that no property of a task stands for. */
export function sandboxWalls({ processes }: Sandbox): Docker.HostConfig {
  return { CapDrop: ["ALL"], SecurityOpt: ["no-new-privileges"], PidsLimit: processes };
}

function real(source: string): Promise<string> {
  return isAbsolute(source) ? realpath(source).catch(() => resolve(source)) : Promise.resolve(source);
}

function untrusted(what: string): TaskFailure {
  return new TaskFailure(`this tenant is not trusted, so it can't ${what}`);
}

import { type Abilities, defineRunner, type JobResult, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { requireImage } from "../image.ts";
import { type ContainerJob, type ContainerPlan, JobContainer } from "./container.ts";
import { connect, isLocal, noEngine, reasonOf } from "./engine.ts";
import { sweep } from "./leftovers.ts";
import { allowedVolumes, confine, sandboxWalls } from "./permission.ts";
import { type ContainerProperties, containerProperties } from "./properties.ts";

export const dockerRunner = defineRunner({
  type: "scripts.runner.docker.Docker",
  summary: "Run in a Docker container.",
  properties: z.strictObject({
    image: z.string().optional().describe("The old place for `containerImage`. It wins if both are given."),
    ...containerProperties,
  }),
  examples: [{ title: "Limit what a script takes", properties: { cpu: { cpus: 1 }, memory: { memory: "512MB" } } }],
  isAttached: true,

  run(properties, job, abilities) {
    const { runsImage, pullPolicy = properties.pullPolicy } = job;
    // A script brings its own interpreter, so the image's entry point is turned off.
    const entryPoint = properties.entryPoint ?? (runsImage ? undefined : [""]);
    // Named pipes do not work in a folder that is shared with an engine's virtual machine.
    const live = job.channel && ({ resume: false, wait: true, fileHandlingStrategy: "VOLUME" } as const);
    return runContainer(
      { ...properties, ...live, entryPoint, pullPolicy, ...(runsImage && { resume: false }) },
      { ...job, argv: runsImage ? [] : job.argv, image: requireImage(job) },
      abilities,
    );
  },
});

export async function runContainer(
  asked: ContainerProperties,
  job: ContainerJob,
  abilities: Abilities,
): Promise<JobResult> {
  const { docker: settings } = abilities.runnerSettings;
  if (!settings) throw noEngine("Docker is turned off");
  const { trusted } = abilities.origin;
  const allowed = trusted ? asked : confine(asked, job.image, settings);
  const properties = { ...allowed, volumes: await allowedVolumes(allowed.volumes ?? [], settings) };
  const address = properties.host && properties.host !== settings.host ? { host: properties.host } : settings;
  const walls = trusted ? undefined : settings.sandbox && sandboxWalls(settings.sandbox);
  const files = fileHandling(properties, isLocal(address));

  const docker = await connect(address);
  await sweep(docker, address.host, abilities.now()).catch((error: unknown) =>
    abilities.log("DEBUG", `Old containers could not be removed: ${reasonOf(error)}`),
  );
  try {
    return await new JobContainer(docker, { properties, files, walls }, job, abilities).run();
  } catch (cause) {
    job.signal.throwIfAborted();
    if (cause instanceof TaskFailure) throw cause;
    throw new TaskFailure(`Docker could not run the container: ${reasonOf(cause)}`, { cause });
  }
}

function fileHandling({ fileHandlingStrategy, wait }: ContainerProperties, isHere: boolean): ContainerPlan["files"] {
  if (fileHandlingStrategy === "MOUNT" && !wait) {
    throw new TaskFailure("a container that is not waited for outlives its folder. Set fileHandlingStrategy to VOLUME");
  }
  if (fileHandlingStrategy) return fileHandlingStrategy === "MOUNT" ? "mount" : "copy";
  return isHere && wait ? "mountIfVisible" : "copy";
}

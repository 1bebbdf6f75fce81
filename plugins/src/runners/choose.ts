import { type Abilities, type Job, type JobResult, runnerSchema, type TaskRunner } from "@millrace/core";
import { z } from "zod";
import { assign } from "./assign.ts";
import { taskRunners } from "./catalog.ts";
import { engineAnswers } from "./docker/engine.ts";
import { dockerRunner } from "./docker/runner.ts";
import { localRunner } from "./local.ts";

type Named = { readonly type: string } & Record<string, unknown>;

const OLD_RUNNERS = { PROCESS: localRunner, DOCKER: dockerRunner };

export function taskRunnerProperty(runners: readonly TaskRunner[]): z.ZodOptional<z.ZodType<Named>> {
  return (z.discriminatedUnion("type", runners.map(runnerSchema) as [z.ZodObject]) as z.ZodType as z.ZodType<Named>)
    .optional()
    .describe("Where to run. By default in Docker if an engine answers, and otherwise as a process.");
}

/** The properties of every task that runs a job. */
export const runnerProperties = {
  taskRunner: taskRunnerProperty(taskRunners),
  runner: z.enum(["PROCESS", "DOCKER"]).optional().describe("The old form of `taskRunner`, used if that is absent."),
  docker: dockerRunner.properties.optional().describe("The old place for the Docker runner's properties."),
  containerImage: z.string().optional().describe("The container's image. A process ignores it, with a warning."),
};

export type RunnerProperties = z.output<z.ZodObject<typeof runnerProperties>>;

export interface ChosenRunner {
  readonly type: string;
  /** A process has the programs of the worker's machine, and a container those of its image. */
  readonly kind: "process" | "container";
  /** A container's. */
  readonly image?: string;
  /** Whether `startLive` can use it. */
  readonly hasChannel: boolean;
  run(job: Job): Promise<JobResult>;
}

/** Decides where a task's jobs run. It may log a warning, so a task with several jobs chooses once. */
export async function chooseRunner(
  properties: RunnerProperties,
  abilities: Abilities,
  defaultImage?: string,
): Promise<ChosenRunner> {
  const { taskRunner, runner: old, docker } = properties;
  const named = taskRunner?.type ?? (old && OLD_RUNNERS[old].type);
  const written: Readonly<Record<string, unknown>> | undefined = taskRunner ?? docker;
  const namedImage = typeof written?.image === "string" ? written.image : properties.containerImage;
  const image = namedImage ?? defaultImage;

  const asked = named ?? (image !== undefined && (await hasDocker(abilities)) ? dockerRunner : localRunner).type;
  const type = abilities.runnerSettings.replacements?.[asked] ?? asked;
  const runner = [...taskRunners, ...(abilities.runnerSettings.added ?? [])].find(
    (one) => one.type === type,
  ) as TaskRunner;
  const isLocal = runner.isLocal === true;
  // Properties are for the runner that they were written for, and `docker` for no other.
  const given = type === (taskRunner?.type ?? dockerRunner.type) ? written : undefined;
  const own = given ?? (isLocal ? {} : runner.properties.parse({}));

  const ignoresImage = isLocal && namedImage !== undefined;
  if (named !== undefined && named !== type) {
    const lost = ignoresImage ? `its properties and the image "${namedImage}"` : "its properties";
    abilities.log("WARN", `The operator has replaced the runner ${named} by ${type}, so ${lost} are ignored.`);
  } else if (ignoresImage) {
    abilities.log("WARN", `containerImage "${namedImage}" is ignored, because the task runs as a local process.`);
  } else if (docker && given !== docker) {
    abilities.log(
      "WARN",
      `"docker" is ignored, because the task ${taskRunner ? "has a taskRunner" : "does not run in Docker"}.`,
    );
  }
  return {
    type,
    kind: isLocal ? "process" : "container",
    image: isLocal ? undefined : image,
    hasChannel: runner === localRunner || runner.isAttached === true,
    run: (job) => runner.run(own, { ...job, ...assign(job, abilities), image }, abilities),
  };
}

export async function runJob(
  properties: RunnerProperties,
  job: Job,
  abilities: Abilities,
  defaultImage?: string,
): Promise<JobResult> {
  return (await chooseRunner(properties, abilities, defaultImage)).run(job);
}

/** Whether an engine answers, and this tenant may use it. */
function hasDocker({ runnerSettings: { docker }, origin, now }: Abilities): Promise<boolean> | false {
  return docker !== undefined && (origin.trusted || docker.sandbox !== undefined) && engineAnswers(docker, now());
}

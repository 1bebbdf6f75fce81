import { mkdtemp } from "node:fs/promises";
import { type Abilities, type Job, TaskFailure } from "@millrace/core";
import { writeInFolder } from "../../../files/folder.ts";
import { stageFiles } from "../../../files/staging.ts";
import { readRawHelpers } from "../../../raw-helpers.ts";
import { chooseRunner, type ChosenRunner } from "../../../runners/choose.ts";
import { removeFolder } from "../../../runners/remove-folder.ts";
import { OwnFiles } from "../../scripts/own-files.ts";
import { scriptProperties } from "../../scripts/properties.ts";
import { commandOf, type ScriptRun } from "../../scripts/run-script.ts";
import { PULL_POLICIES } from "../properties.ts";
import { quoted } from "../quoted.ts";
import type { Lane } from "../stage.ts";
import type { RawProperties } from "./properties.ts";

const SEARCH_PATHS = ["PYTHONPATH", "NODE_PATH"];
const [LAST_LINES, LINE_LENGTH] = [5, 300];

/** One start of the function, in a folder of its own. */
export interface Launch {
  readonly job: Omit<Job, "outputFiles" | "name">;
  /** For a message that says why it ended. */
  readonly describeExit: (exitCode: number) => string;
  remove(): Promise<void>;
}

/** How a stage's function is started. */
export class Program {
  private constructor(
    readonly runner: ChosenRunner,
    readonly env: Readonly<Record<string, string>>,
    private readonly stage: RawProperties,
    private readonly abilities: Abilities,
  ) {}

  static async of(stage: RawProperties, abilities: Abilities): Promise<Program> {
    const { image, commands, taskRunner } = stage;
    if (image === undefined && commands.length === 0) throw new TaskFailure('it needs an "image" or "commands"');
    if (commands.length === 0 && stage.beforeCommands.length + stage.dependencies.length > 0)
      throw new TaskFailure('"beforeCommands" and "dependencies" need "commands"');
    const runner = await chooseRunner({ taskRunner, containerImage: image }, abilities);
    if (commands.length === 0 && !(runner.kind === "container" && runner.hasChannel)) {
      throw new TaskFailure(
        `an image's own command needs Docker or Kubernetes, and the stage runs on ${runner.type}. Set "commands", or another "taskRunner"`,
      );
    }
    if (runner.kind === "container" && image === undefined)
      throw new TaskFailure('it runs in a container, so it needs an "image"');
    return new Program(runner, { ...abilities.runnerSettings.scriptEnv, ...stage.env }, stage, abilities);
  }

  async prepare({ index, signal }: Lane, downloadDirectory?: string): Promise<Launch> {
    const { stage } = this;
    const abilities = { ...this.abilities, signal };
    // Beside the task's folder, because a sandbox's user could not get through to one inside it.
    const workingDir = await mkdtemp(`${await abilities.workingDir()}-`);
    const remove = (): Promise<void> => removeFolder(workingDir);
    const last: string[] = [];
    const onLine: Job["onLine"] = (stream, line) => {
      if (last.push(quoted(line.trim(), LINE_LENGTH)) > LAST_LINES) last.shift();
      abilities.log(stream === "stderr" ? "ERROR" : "INFO", line);
      return abilities.logBackPressure();
    };
    const describeExit = (exitCode: number): string =>
      `the process ended with exit code ${exitCode}${last.length > 0 ? `. Its last lines: ${last.join(" | ")}` : ""}`;
    try {
      const own = new OwnFiles(workingDir);
      await placeHelpers(own);
      await stageFiles(stage, workingDir, abilities);
      const env = {
        PYTHONUNBUFFERED: "true",
        ...this.env,
        MILLRACE_HELPERS: own.path("helpers"),
        MILLRACE_DOWNLOAD_DIR: downloadDirectory ?? own.path("downloads"),
      };
      const pullPolicy = stage.imagePullPolicy && PULL_POLICIES[stage.imagePullPolicy];
      // A task's jobs are told apart by their names, and other copies and stages may be installing packages too.
      const runner: ChosenRunner = {
        ...this.runner,
        run: (job) => this.runner.run({ ...job, pullPolicy, name: `${stage.id}/${index}/${job.name}` }),
      };
      const command =
        stage.commands.length > 0 ? await this.shellCommand({ env, own, abilities, runner }) : imageCommand(env);
      return { job: { ...command, pullPolicy, workingDir, signal, onLine, keepsFolder: false }, describeExit, remove };
    } catch (error) {
      await remove();
      throw error;
    }
  }

  private shellCommand(run: Omit<ScriptRun, "script" | "properties">): ReturnType<typeof commandOf> {
    const { stage } = this;
    // The shell extends the search paths, because only it knows those of a container's image.
    const exports = SEARCH_PATHS.map((name) => `export ${name}="$MILLRACE_HELPERS\${${name}:+:$${name}}"`);
    const beforeCommands = [...exports, ...stage.beforeCommands];
    const properties = { ...scriptProperties.parse({}), beforeCommands, taskRunner: stage.taskRunner };
    const isPython = stage.dependencies.length > 0 || stage.pythonVersion !== undefined;
    const script = { image: stage.image ?? "", commands: stage.commands, python: isPython ? stage : undefined };
    return commandOf({ ...run, script, properties });
  }
}

function imageCommand(given: Job["env"]): Pick<Job, "argv" | "env" | "runsImage"> {
  const env = { ...given };
  for (const name of SEARCH_PATHS) env[name] = [env.MILLRACE_HELPERS, env[name]].filter(Boolean).join(":");
  return { argv: [""], env, runsImage: true };
}

async function placeHelpers(own: OwnFiles): Promise<void> {
  const { python, node } = await readRawHelpers();
  for (const [path, source] of [...python, ...node]) await own.write(`helpers/${path}`, source);
  // Unlike `require`, `import` does not look in NODE_PATH.
  for (const [path, source] of node) await writeInFolder(own.workingDir, `node_modules/${path}`, source);
}

import { mkdtemp, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { printJson, TaskFailure } from "@millrace/core";
import { MAP_PACKAGE } from "../../../map-package.ts";
import type { ChosenRunner } from "../../../runners/choose.ts";
import { startLive } from "../../../runners/live.ts";
import { removeFolder } from "../../../runners/remove-folder.ts";
import { shellWord } from "../../scripts/invocation.ts";
import { OwnFiles } from "../../scripts/own-files.ts";
import { scriptProperties } from "../../scripts/properties.ts";
import { preparePython } from "../../scripts/python/prepare.ts";
import { pythonImage } from "../../scripts/python/properties.ts";
import type { SqlField } from "../columns/sql-type.ts";
import { PULL_POLICIES } from "../properties.ts";
import { reasonOf } from "../runtime/course.ts";
import type { Lane, StageContext } from "../stage.ts";
import type { MapProperties } from "./properties.ts";
import { Python } from "./python.ts";
import type { Zip } from "./resources.ts";

const PACKAGE = "millrace_map";
const NEEDED = ["pandas", "pyarrow"];

export interface Setup {
  readonly stage: MapProperties;
  readonly context: StageContext;
  readonly runner: ChosenRunner;
  readonly zips: readonly Zip[];
  /** Those of the stage's schema. */
  readonly fields?: readonly SqlField[];
}

/** Starts the Python processes of one stage. */
export class Launcher {
  /** What this stage's Python has been found to lack. */
  private lacking: readonly string[];

  constructor(private readonly setup: Setup) {
    this.lacking = setup.runner.image === pythonImage(setup.stage) ? NEEDED : [];
  }

  /** Resolves once the function is loaded. */
  async start(lane: Lane): Promise<Python> {
    const { stage, context, zips, fields } = this.setup;
    const added = this.lacking;
    const python = await this.launch(lane, added);
    try {
      const [meta, addresses] = [printJson(stage.meta ?? new Map()), zips.map(({ address }) => address)];
      await python.send({ type: "start", fn: stage.fn, name: stage.name, meta, fields, addresses });
      const reply = await python.receive().catch((error: unknown) => {
        const advice = "It needs Python 3.9 or later where the stage runs. The log may say more";
        throw new TaskFailure(`the function could not be started: ${reasonOf(error)}. ${advice}`, { cause: error });
      });
      if (reply.type === "ready") return python;
      await python.finish();
      if (reply.type === "error") throw new TaskFailure(reply.error.trim());
      if (reply.type !== "missing" || added.length > 0) throw new TaskFailure(unavailable(NEEDED, "they don't load"));
      context.abilities.log("INFO", `Python lacks ${reply.packages.join(" and ")}, which will be installed.`);
      this.lacking = reply.packages;
    } catch (error) {
      await python.close();
      throw error;
    }
    await python.close();
    return this.start(lane);
  }

  /** The jobs of one task are told apart by their names, and other copies may be installing too. */
  private runnerOf(copy: number): ChosenRunner {
    const { stage, runner } = this.setup;
    const pullPolicy = stage.imagePullPolicy && PULL_POLICIES[stage.imagePullPolicy];
    return { ...runner, run: (job) => runner.run({ ...job, pullPolicy, name: `${stage.id}/${copy}/${job.name}` }) };
  }

  private async launch({ index, signal }: Lane, added: readonly string[]): Promise<Python> {
    const { stage, context, zips } = this.setup;
    const runner = this.runnerOf(index);
    const abilities = { ...context.abilities, signal };
    // Beside the task's folder, because a sandbox's user could not get through to one inside it.
    const own = new OwnFiles(await mkdtemp(`${await abilities.workingDir()}-`));
    const cleanUp = (): Promise<void> => removeFolder(own.workingDir);
    try {
      const python = { ...stage, dependencies: [...stage.dependencies, ...added] };
      const script = { image: pythonImage(stage), commands: [], python };
      const properties = { ...scriptProperties.parse({}), taskRunner: stage.taskRunner };
      const given = { ...abilities.runnerSettings.scriptEnv, ...stage.env };
      const run = { script, properties, abilities, runner, own, env: given };
      const { prelude, env } = await preparePython(run, true).catch((error: unknown) => {
        throw added.length > 0 ? new TaskFailure(unavailable(added, reasonOf(error)), { cause: error }) : error;
      });
      for (const name of (await readdir(MAP_PACKAGE)).filter((file) => file.endsWith(".py")))
        await own.write(`python/modules/${PACKAGE}/${name}`, await readFile(join(MAP_PACKAGE, name)));
      const paths: string[] = [];
      for (const zip of zips) paths.push(await own.write(`resources/${paths.length}.zip`, zip.read()));
      const command = [...prelude, ["exec python -m", PACKAGE, ...paths.map(shellWord)].join(" ")].join("\n");
      const live = await startLive(runner, {
        ...{ name: "function", argv: ["/bin/sh", "-c", command], env, workingDir: own.workingDir, signal },
        onLine(stream, line) {
          abilities.log(stream === "stdout" ? "INFO" : "WARN", line);
          return abilities.logBackPressure();
        },
      });
      return new Python(live, cleanUp);
    } catch (error) {
      await cleanUp();
      throw error;
    }
  }
}

function unavailable(packages: readonly string[], reason: string): string {
  const advice = 'Install them where the stage runs, name an image that has them, or set PIP_INDEX_URL in "env"';
  return `a map stage needs ${packages.join(" and ")}, which could be neither found nor installed: ${reason}. ${advice}`;
}

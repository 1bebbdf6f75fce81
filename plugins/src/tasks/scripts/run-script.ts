import { type Abilities, type Job, TaskFailure, toDataMap } from "@millrace/core";
import { writeInFolder } from "../../files/folder.ts";
import { stageFiles } from "../../files/staging.ts";
import { chooseRunner, type ChosenRunner } from "../../runners/choose.ts";
import { LocalCopies } from "./addresses.ts";
import { invocation, isShell, shellPrelude, shellWord } from "./invocation.ts";
import { keepFiles, makeOutputDir } from "./output-dir.ts";
import { OwnFiles } from "./own-files.ts";
import type { ScriptOutputs, ScriptProperties } from "./properties.ts";
import { ScriptProtocol } from "./protocol.ts";
import { preparePython } from "./python/prepare.ts";
import type { Script } from "./script.ts";

/** One run of a script, as its parts see it. */
export interface ScriptRun {
  readonly script: Script;
  readonly properties: ScriptProperties;
  readonly abilities: Abilities;
  readonly runner: ChosenRunner;
  readonly own: OwnFiles;
  readonly env: Readonly<Record<string, string>>;
}

/** Runs `beforeCommands` and then the script's commands in one interpreter, and fails unless it exits with 0. */
export async function runScript(
  script: Script,
  properties: ScriptProperties,
  abilities: Abilities,
): Promise<ScriptOutputs> {
  const runner = await chooseRunner(properties, abilities, script.image);
  const own = new OwnFiles(await abilities.workingDir());
  const env = { ...abilities.runnerSettings.scriptEnv, ...present(script.env), ...properties.env };
  try {
    await stageFiles(properties, own.workingDir, abilities);
    for (const [path, text] of Object.entries(present(script.files))) await writeInFolder(own.workingDir, path, text);
    return await perform({ script, properties, abilities, runner, own, env });
  } finally {
    await own.remove();
  }
}

async function perform(run: ScriptRun): Promise<ScriptOutputs> {
  const { script, properties, abilities, runner, own } = run;
  const { outputFiles } = properties;
  const outputDir = await makeOutputDir(script, properties, own);
  const { argv, env } = await commandOf(run);
  const protocol = new ScriptProtocol(abilities, script.readLog);
  const { exitCode, reportedExitCode, details } = await runner.run({
    argv,
    env: outputDir === undefined ? env : { OUTPUT_DIR: outputDir, ...env },
    workingDir: own.workingDir,
    outputFiles: [...outputFiles, ...Object.values(script.results ?? {})],
    outputDir,
    signal: abilities.signal,
    onLine: (stream, line) => {
      protocol.read(stream, line);
      return abilities.logBackPressure();
    },
  });

  const kept = await keepFiles({ outputFiles, outputDir, results: script.results }, own.workingDir, abilities).catch(
    (error: unknown) => {
      // The exit code is the first thing that went wrong.
      if (exitCode === 0 || !(error instanceof TaskFailure)) throw error;
      return void abilities.log("WARN", `The output files were not kept: ${error.message}`);
    },
  );
  const outputs = {
    exitCode: reportedExitCode ?? exitCode,
    vars: protocol.vars,
    outputFiles: kept,
    taskRunner: details,
  };
  const skips = [properties.skipOnExitCode].flat().includes(exitCode);
  const warns = exitCode === 0 && (protocol.hasWarned || (properties.warningOnStdErr && protocol.hasUsedStdErr));
  if (exitCode === 0 && !skips && !warns) return outputs;
  throw new TaskFailure(`the command failed with exit code ${exitCode}`, {
    exitCode,
    skips,
    warns,
    outputs: toDataMap(outputs),
  });
}

export async function commandOf(run: ScriptRun): Promise<Pick<Job, "argv" | "env">> {
  const { script, abilities, own } = run;
  const { beforeCommands, failFast, interpreter, targetOS } = run.properties;
  const isWindows = targetOS === "WINDOWS";
  const lineEnd = isWindows ? "\r\n" : "\n";
  const copies = new LocalCopies(own, abilities);
  let commands = await copies.replaceIn([...beforeCommands, ...script.commands].join(lineEnd));
  if (script.source) {
    const [name, text] = [`script.${script.source.extension}`, await copies.replaceIn(script.source.text)];
    const path = await (script.source.isVisible ? own.writeVisible(name, text) : own.write(name, text));
    commands += ` ${shellWord(path)}`;
  }

  const inShell = !isWindows && isShell(interpreter);
  const python = script.python || /\b(python3?|pip)\b/.test(commands) ? await preparePython(run, inShell) : undefined;
  const lines = [
    ...(failFast && !isWindows ? ["set -e"] : []),
    ...(inShell ? shellPrelude(commands) : []),
    ...(python?.prelude ?? []),
    commands,
  ];
  return { argv: await invocation(interpreter, lines.join(lineEnd), own), env: python?.env ?? run.env };
}

function present(values: Readonly<Record<string, string | undefined>> = {}): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}

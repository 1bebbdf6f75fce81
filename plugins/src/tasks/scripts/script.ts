import { defineTask, type TaskDescription, type WorkerTask } from "@millrace/core";
import { z } from "zod";
import type { LogEntry } from "./messages.ts";
import { outputDirOf } from "./output-dir.ts";
import { scriptOutputs, type ScriptProperties, scriptProperties } from "./properties.ts";
import type { PythonOptions } from "./python/properties.ts";
import { runScript } from "./run-script.ts";

export interface Source {
  readonly extension: string;
  readonly text: string;
  /** For a tool that passes over hidden files, as Go does. */
  readonly isVisible?: boolean;
}

/** All that tells one type of script task from another. */
export interface Script {
  /** For a container, unless the task names one. */
  readonly image: string;
  readonly commands: readonly string[];
  /** Written to a file, whose path becomes the last word of the last command. */
  readonly source?: Source;
  /** The task's own `env` takes precedence. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** From path to content. They take precedence over the task's own files. */
  readonly files?: Readonly<Record<string, string | undefined>>;
  /** From a name among the `outputFiles` output to the path of a file that is kept if it is there. */
  readonly results?: Readonly<Record<string, string>>;
  readonly python?: PythonOptions;
  /** For a program that prints its log in a form of its own. A WARN among these ends the task WARNING. */
  readonly readLog?: (line: string) => LogEntry | undefined;
}

export interface ScriptType<Own extends z.ZodRawShape> extends Omit<TaskDescription, "properties" | "outputs"> {
  /** Beside those that all scripts have. */
  readonly properties: Own;
  script(properties: z.output<z.ZodObject<Own>>): Script;
}

export function defineScript<Own extends z.ZodRawShape>(type: ScriptType<Own>): WorkerTask {
  return defineTask<z.ZodObject, typeof scriptOutputs>({
    type: type.type,
    summary: type.summary,
    properties: z.strictObject({ ...type.properties, ...scriptProperties.shape }),
    outputs: scriptOutputs,
    examples: type.examples,
    variable: (name, workingDir) => (name === "outputDir" ? outputDirOf(workingDir) : undefined),
    run: (properties, abilities) =>
      runScript(type.script(properties as z.output<z.ZodObject<Own>>), properties as ScriptProperties, abilities),
  });
}

import { defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { containerProperties } from "../../runners/docker/properties.ts";
import { runContainer } from "../../runners/docker/runner.ts";
import { containerTaskProperties, runContainerTask } from "../scripts/container-task.ts";
import { scriptOutputs } from "../scripts/properties.ts";
import { splitWords } from "./words.ts";

const commandLine = z.string().transform((line, context) => {
  const words = splitWords(line);
  if (!words) context.addIssue("has a quote that is never closed, or ends in a backslash");
  return words ?? z.NEVER;
});

export const dockerRun = defineTask({
  type: "docker.Run",
  summary: "Run a Docker container, with the image's own entry point.",
  properties: z.strictObject({
    ...containerTaskProperties.shape,
    commands: z
      .array(z.string())
      .default([])
      .describe("One command and its arguments, which no shell reads. By default the image's own."),
    commandLine: commandLine
      .optional()
      .describe("In place of `commands`: one text, split at spaces outside quotes. Nothing in it is expanded."),
    useImageWorkingDir: z
      .boolean()
      .default(false)
      .describe("Start in the image's own WORKDIR. The task's folder is then at `$WORKING_DIR`."),
    ...containerProperties,
  }),
  outputs: scriptOutputs,
  examples: [
    {
      title: "Run a command in a container, and keep what it makes",
      properties: { containerImage: "alpine:3.22", commands: ["sh", "-c", "date > now.txt"], outputFiles: ["*.txt"] },
    },
  ],

  async run(properties, abilities) {
    const { commands, commandLine: argv = commands, useImageWorkingDir: usesImageWorkingDir } = properties;
    if (argv !== commands && commands.length > 0) throw new TaskFailure('give "commands" or "commandLine", not both');
    return runContainerTask(properties, abilities, (job) =>
      runContainer(properties, { ...job, argv, usesImageWorkingDir }, abilities),
    );
  },
});

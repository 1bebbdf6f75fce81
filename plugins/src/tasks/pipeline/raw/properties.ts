import { duration } from "@millrace/core";
import { z } from "zod";
import { stagingProperties } from "../../../files/staging.ts";
import { runnerProperties } from "../../../runners/choose.ts";
import { scriptProperties } from "../../scripts/properties.ts";
import { pythonProperties } from "../../scripts/python/properties.ts";
import { isAvro } from "../avro.ts";
import { imagePullPolicy, sideOuts, stageProperties, verbatimText } from "../properties.ts";

export const rawProperties = stageProperties
  .extend({
    type: z.literal("raw"),
    image: z.string().optional().describe("The container's image. Without `commands`, its own command runs."),
    imagePullPolicy,
    commands: z.array(z.string()).default([]).describe("Shell commands that start the function."),
    ...scriptProperties.pick({ beforeCommands: true, env: true }).shape,
    inputFiles: stagingProperties.inputFiles,
    namespaceFiles: stagingProperties.namespaceFiles,
    ...pythonProperties,
    taskRunner: runnerProperties.taskRunner,
    schema: verbatimText
      .refine(isAvro, 'must be an Avro schema, such as {"type": "record", "name": "r", "fields": [...]}')
      .meta({ verbatim: true })
      .optional()
      .describe("The Avro schema of the function's output."),
    sideOuts,
    startTimeout: duration.prefault("PT10M").describe("How long a process may take to say that it is ready."),
    window: z
      .strictObject({
        size: z.int().min(1).default(10_000).describe("The most new records for one job."),
        wait: duration.prefault("PT10S").describe("How long fewer than that wait for more."),
      })
      .optional()
      .describe("Run a job for each window of records, as is always done on a runner with no live channel."),
  })
  .describe("Give each record to a long-lived process, in any language.");

export type RawProperties = z.output<typeof rawProperties>;

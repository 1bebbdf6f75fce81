import { z } from "zod";
import { runnerProperties } from "../../../runners/choose.ts";
import { pythonProperties } from "../../scripts/python/properties.ts";
import { sqlSchemaText } from "../columns/sql-schema.ts";
import { imagePullPolicy, stageProperties, verbatimText } from "../properties.ts";

export const mapProperties = stageProperties
  .extend({
    type: z.literal("map"),
    fn: verbatimText.min(1).describe("Python that defines or imports the function."),
    name: z.string().optional().describe("The function's name. It may be left out if `fn` has only one."),
    schema: sqlSchemaText.optional().describe("The columns of what the function yields, in SQL syntax."),
    scope: z
      .enum(["input", "batch"])
      .optional()
      .describe("What one call is given: the whole `input`, the default in batch mode, or one `batch`."),
    env: z.record(z.string(), z.string()).default({}).describe("Environment variables."),
    ...pythonProperties,
    taskRunner: runnerProperties.taskRunner,
    image: z.string().optional().describe("The container's image. A process ignores it, with a warning."),
    imagePullPolicy,
  })
  .describe("Run a Python function from an iterator of pandas DataFrames to another.");

export type MapProperties = z.output<typeof mapProperties>;

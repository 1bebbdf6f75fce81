import { ignored } from "@millrace/core";
import { z } from "zod";
import { character } from "../../serdes/writing.ts";
import { commonMeta, stageProperties } from "../properties.ts";

const NO_SCHEMA = "a sink writes records as they come";
const NO_IMAGE = "a sink runs in the worker, and needs no container";

/** Sizes and times that are not above 0 are allowed, and get a warning when the sink starts. */
export const sinkMeta = z.strictObject({
  ...commonMeta,
  "bulk.enabled": z.boolean().optional().describe("Gather records, and write them together."),
  "bulk.flush.size": z.int().optional().describe("Write once this many records are gathered."),
  "bulk.flush.timer": z.int().optional().describe("Write once a record has waited this many milliseconds."),
});

export const sinkProperties = stageProperties.extend({
  schema: z
    .string()
    .optional()
    .meta({ ignored: NO_SCHEMA, description: `Has no effect: ${NO_SCHEMA}.` }),
  image: ignored(NO_IMAGE),
  imagePullPolicy: ignored(NO_IMAGE),
  meta: sinkMeta.optional().describe("Settings of the stage."),
});

export const fileSinkProperties = sinkProperties.extend({
  format: z.enum(["json", "csv", "ion"]).default("json").describe("`json` is JSON Lines."),
  columns: z
    .array(z.string())
    .min(1)
    .refine((names) => new Set(names).size === names.length, "must name each column once")
    .optional()
    .describe("For CSV, the fields to write, in order. By default those of the first records."),
  meta: sinkMeta
    .extend({
      encoding: z.string().optional().describe("The files' encoding. UTF-8 by default."),
      delimiter: character
        .refine((text) => text !== '"', "can't be the quote")
        .optional()
        .describe("For CSV. A comma by default."),
      csvHeader: z
        .boolean()
        .optional()
        .describe("For CSV, whether a file starts with the columns' names. It does by default."),
      escapeFormulas: z.boolean().optional().describe("For CSV, put `'` before text that a spreadsheet would run."),
    })
    .optional()
    .describe("Settings of the stage."),
});
export type FileSinkProperties = z.output<typeof fileSinkProperties>;

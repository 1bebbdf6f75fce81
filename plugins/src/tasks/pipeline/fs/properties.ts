import { z } from "zod";
import { character } from "../../serdes/writing.ts";
import { isAvro } from "../avro.ts";
import { sqlSchemaText } from "../columns/sql-schema.ts";
import { commonMeta, stageProperties, storeAccess, verbatimText } from "../properties.ts";

const meta = z.strictObject({
  ...commonMeta,
  delimiter: character.optional().describe("By default a comma, semicolon, tab or bar is detected."),
  encoding: z.string().optional().describe("The files' encoding. By default it is detected."),
  csvHeader: z.boolean().default(true).describe("Each CSV file names its columns."),
  headerLine: z.int().min(1).optional().describe("The header's line, from 1. By default a title is detected."),
  "ignore-parse-errors": z.boolean().default(false).describe("Set a bad record aside, in place of failing."),
  includeFileMetadata: z.boolean().default(false).describe("Add columns that say which file a record is from."),
  checkpoint: z.boolean().default(false).describe("Read only the files that are new or changed since the last time."),
  "poll.interval.ms": z
    .int()
    .min(1)
    .max(86_400_000)
    .default(10_000)
    .describe("In stream mode, the pause before it looks again."),
});

/** Avro's library loads only when the stage runs. */
function checkSchema(schema: string, context: z.RefinementCtx): void {
  const issues = isAvro(schema) ? [] : (sqlSchemaText.safeParse(schema).error?.issues ?? []);
  for (const { message } of issues) context.addIssue({ code: "custom", message });
}

export const fsSourceProperties = stageProperties
  .extend({
    type: z.literal("fs-source"),
    ...storeAccess.shape,
    topics: z
      .string()
      .regex(/[^\s,]/, "must name a file, a folder or a bucket")
      .describe("The addresses of files, folders or buckets, separated by commas."),
    format: z.enum(["csv", "json", "list"]).optional().describe("By default the ending of each file's name decides."),
    schema: verbatimText
      .superRefine(checkSchema)
      .optional()
      .describe("The columns and their types, in SQL syntax or as an Avro record."),
    meta: meta.prefault({}).describe("How to read."),
  })
  .describe("Read the records of CSV or JSON files, or list files, in internal storage or S3.");

export type FsSource = z.output<typeof fsSourceProperties>;

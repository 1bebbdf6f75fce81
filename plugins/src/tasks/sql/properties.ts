import { dataMap, deferred, ignored, refused } from "@millrace/core";
import { z } from "zod";

const offUnless = (reason: string): z.ZodOptional<z.ZodBoolean> =>
  z
    .boolean()
    .refine((isOn) => !isOn, `can't be true: ${reason}`)
    .optional()
    .describe(`Can't be true: ${reason}.`);

/** What a Query task takes for every database. */
export const queryProperties = z.strictObject({
  sql: deferred(z.string()).describe("One or more statements. The rows are those of the last."),
  parameters: dataMap.optional().describe("Values for each `:name` in `sql`. They are bound, and never read as SQL."),
  fetchType: z
    .enum(["FETCH", "FETCH_ONE", "STORE", "NONE"])
    .default("NONE")
    .describe("`FETCH` gives `rows`, `FETCH_ONE` gives `row`, and `STORE` gives the `uri` of an Ion file."),
  fetch: z.boolean().default(false).describe("The old form of `fetchType: FETCH`."),
  fetchOne: z.boolean().default(false).describe("The old form of `fetchType: FETCH_ONE`."),
  store: z.boolean().default(false).describe("The old form of `fetchType: STORE`."),
  timeZoneId: z
    .string()
    .refine(isTimeZone, "must be a time zone such as Europe/Paris")
    .default("UTC")
    .describe("The session's time zone, in which times that have a zone are also given."),
  fetchSize: ignored("rows are always read a few thousand at a time"),
  connectionPooling: ignored("each run has its own connection"),
  connectionPoolSize: ignored("each run has its own connection"),
  afterSQL: refused("it would not share a transaction with the query. Run it in the next task"),
  outputStatement: offUnless("the statement is not kept"),
  columnStats: offUnless("no statistics are gathered. Ask for them in SQL"),
  columnStatsSampleRows: ignored("no statistics are gathered"),
});

export type QueryProperties = z.output<typeof queryProperties>;

export const queryOutputs = z.object({
  row: dataMap.optional().describe("With `FETCH_ONE`, the first row, if there is one."),
  rows: z.array(dataMap).optional().describe("With `FETCH`, all the rows."),
  uri: z.string().optional().describe("With `STORE`, the address of an Ion file with one row a line."),
  size: z.int().optional().describe("How many rows were fetched or stored."),
});

export type QueryOutputs = z.output<typeof queryOutputs>;

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

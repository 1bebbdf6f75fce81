import { type Abilities, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { relativePath } from "../../../files/folder.ts";
import { copyIntoFolder } from "../../../files/staging.ts";
import type { OwnFiles } from "../../scripts/own-files.ts";

const PREFIX = "jdbc:duckdb:";
const IN_MEMORY = ":memory:";

export const databaseProperties = z.strictObject({
  url: z
    .string()
    .refine((url) => url.startsWith(PREFIX), `must start with ${PREFIX}`)
    .refine((url) => !url.includes(";"), 'must have no options after ";". Write SET statements in sql')
    .default(PREFIX)
    .describe("The path of a database file may follow `jdbc:duckdb:`. Without one, the database is new and empty."),
  databaseUri: z.string().optional().describe("The address of a database file. The task works on a copy."),
  outputDbFile: z.boolean().default(false).describe("Keep the database as a file, for a later task's `databaseUri`."),
});

export type DatabaseProperties = z.output<typeof databaseProperties>;

/** Gives what DuckDB is to open, and puts it there if it is a stored file. */
export async function prepareDatabase(
  { url, databaseUri, outputDbFile }: DatabaseProperties,
  own: OwnFiles,
  abilities: Abilities,
): Promise<string> {
  const named = url.slice(PREFIX.length);
  if (named !== "" && !named.startsWith(IN_MEMORY)) {
    if (databaseUri !== undefined) throw new TaskFailure('"url" and "databaseUri" both name a database. Remove one');
    return abilities.origin.trusted && !outputDbFile ? named : `./${relativePath(own.workingDir, named)}`;
  }
  if (databaseUri === undefined && !outputDbFile) return IN_MEMORY;
  const path = own.path("duckdb/database.duckdb");
  if (databaseUri !== undefined) await copyIntoFolder(databaseUri, own.workingDir, path, abilities);
  return path;
}

import { randomUUID } from "node:crypto";
import { inject } from "vitest";
import { createDatabase, sql, TEMPLATE } from "./databases.ts";

export { sql };

/** The address of a new database with nothing in it, or with a copy of the template. */
export function emptyDatabase(template?: string) {
  if (!inject("postgresUrl")) throw new Error("this test needs the database: see vitest.config.ts");
  return createDatabase(inject("postgresUrl"), `test_${randomUUID().replaceAll("-", "")}`, template);
}

/** The address of a new installation's database, with its tables and no accounts. */
export async function migratedDatabase() {
  const url = await emptyDatabase(TEMPLATE);
  await sql(url, "UPDATE installation SET id = gen_random_uuid()");
  return url;
}

import pg from "pg";

/** Migrated once for the whole run, because copying it is far quicker than migrating again. */
export const TEMPLATE = "migrated";

export async function sql(url: string, text: string, values: unknown[] = []) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export async function createDatabase(server: string, name: string, template = "template1") {
  await sql(server, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return Object.assign(new URL(server), { pathname: name }).href;
}

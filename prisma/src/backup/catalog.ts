import pg from "pg";
import { knownTables } from "../migrate.ts";
import { openPool } from "../pool.ts";
import type { Queryable } from "../sql.ts";

/** A restored copy has its own processes, and its own id, so that it can't take the original's jobs from a shared Redis. */
const LEFT_OUT = ["installation", "processes"];

export function quoted(table: string): string {
  return `public.${pg.escapeIdentifier(table)}`;
}

export async function withPool<T>(url: string, work: (pool: pg.Pool) => Promise<T>): Promise<T> {
  // If an idle connection breaks, the next statement opens another or fails.
  const pool = openPool({ connectionString: url, max: 1 }, () => undefined);
  try {
    return await work(pool);
  } finally {
    await pool.end();
  }
}

/** The tables that hold data, each after those that it refers to. They are looked up, so a new one can't be forgotten. */
export async function dataTables(on: Queryable): Promise<string[]> {
  const { rows } = await on.query<{ name: string; parents: string[] }>(
    `SELECT relname AS name, ARRAY(
       SELECT parent.relname::text FROM pg_constraint JOIN pg_class parent ON parent.oid = confrelid WHERE conrelid = own.oid
     ) AS parents
     FROM pg_class own WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname = ANY($1) ORDER BY relname`,
    [(await knownTables()).filter((table) => !LEFT_OUT.includes(table))],
  );
  const unplaced = new Map(rows.map(({ name, parents }) => [name, parents]));
  const place = (name: string): string[] => {
    const parents = unplaced.get(name);
    unplaced.delete(name);
    return parents ? [...parents.flatMap(place), name] : [];
  };
  return rows.flatMap(({ name }) => place(name));
}

export async function migrationsOf(on: Queryable): Promise<string[]> {
  if ((await on.query("SELECT WHERE to_regclass('public._prisma_migrations') IS NOT NULL")).rowCount === 0) return [];
  const { rows } = await on.query<{ name: string }>(
    "SELECT migration_name AS name FROM public._prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1",
  );
  return rows.map(({ name }) => name);
}

/** Moves each sequence past the values that its column holds. */
export async function advanceSequences(on: Queryable): Promise<void> {
  const { rows } = await on.query<{ table: string; column: string; sequence: string }>(
    `SELECT * FROM (
       SELECT table_name AS "table", column_name AS "column",
         pg_get_serial_sequence(format('%I.%I', table_schema, table_name), column_name) AS sequence
       FROM information_schema.columns WHERE table_schema = 'public' AND table_name = ANY($1)
     ) columns WHERE sequence IS NOT NULL`,
    [await knownTables()],
  );
  for (const { table, column, sequence } of rows)
    await on.query(`SELECT setval($1, max(${pg.escapeIdentifier(column)})) FROM ${quoted(table)}`, [sequence]);
}

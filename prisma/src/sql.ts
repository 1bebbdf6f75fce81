import pg from "pg";
import { ReadBatcher } from "./read-batcher.ts";

/** A pool, or one connection inside a transaction. */
export type Queryable = Pick<pg.Pool, "query">;

const names = new Map<string, string>();

/** Runs SQL as a prepared statement, which PostgreSQL parses and plans once for each connection. */
export async function query<Row extends pg.QueryResultRow>(
  on: Queryable,
  text: string,
  values: readonly unknown[],
): Promise<Row[]> {
  let name = names.get(text);
  if (name === undefined) names.set(text, (name = `millrace_${names.size}`));
  return (await on.query<Row>({ name, text, values: [...values] })).rows;
}

/** Gathers the values of a statement that is put together from parts. */
export class Parameters {
  readonly values: unknown[] = [];

  /** Returns the placeholder: `$3::text`. */
  add(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }

  /** The condition that a row's `namespace` is one of these, or below one. */
  under(roots: readonly string[]): string {
    const prefixes = roots.map((root) => `${root}.`);
    return `(namespace || '.') ^@ ANY(${this.add(prefixes, "text[]")})`;
  }

  /** A table of the items, as `unnest(...) AS name(column, ...)`. */
  table<Item>(
    name: string,
    items: readonly Item[],
    columns: Record<string, [type: string, value: (item: Item) => unknown]>,
  ): string {
    const arrays = Object.values(columns).map(([type, value]) => this.add(items.map(value), `${type}[]`));
    return `unnest(${arrays.join(", ")}) AS ${name}(${Object.keys(columns).join(", ")})`;
  }
}

/** Given a connection that is in a transaction already, the work becomes part of that one. */
export async function inTransaction<T>(pool: Queryable, work: (client: Queryable) => Promise<T>): Promise<T> {
  if (pool instanceof ReadBatcher) return inTransaction(pool.pool, work);
  if (!(pool instanceof pg.Pool)) return work(pool);
  const client = await pool.connect();
  let broken = false;
  try {
    await client.query("BEGIN");
    const result = await work(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    await client.query("ROLLBACK").catch(() => (broken = true));
    throw error;
  } finally {
    client.release(broken);
  }
}

/** PostgreSQL's text can't hold a NUL, and a program's output may. */
export function storable(text: string): string {
  return text.replaceAll("\0", "\uFFFD");
}

export function timestamp(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

export function optionalTimestamp(milliseconds: number | undefined): string | null {
  return milliseconds === undefined ? null : timestamp(milliseconds);
}

/** Selects a time as milliseconds since 1970. */
export function timeAs(column: string, name: string): string {
  return `(extract(epoch FROM ${column}) * 1000)::float8 AS "${name}"`;
}

/** A page ends early once its rows hold this much, so that a page of large values can't exhaust the server's memory. */
const PAGE_BYTES = 16 * 1024 * 1024;

export interface Slice<Item> {
  readonly items: Item[];
  /** Whether it ended early, and more rows follow. */
  readonly cut: boolean;
}

/** Wraps a query for a page. PostgreSQL knows a large value's length without reading it. */
export function withinBytes(select: string, order: string, bytes: string): string {
  return `SELECT * FROM (
      SELECT *, count(*) OVER () AS found, sum(${bytes}) OVER (ORDER BY ${order}) - (${bytes}) AS bytes_before
      FROM (${select}) page
    ) weighed WHERE bytes_before < ${PAGE_BYTES} ORDER BY ${order}`;
}

export function toSlice<Row extends object, Item>(rows: readonly Row[], convert: (row: Row) => Item): Slice<Item> {
  const [first] = rows as readonly { found?: string }[];
  return { items: rows.map(convert), cut: Number(first?.found ?? 0) > rows.length };
}

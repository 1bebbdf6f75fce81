import type { KeyPurge } from "@millrace/core";
import { toLike } from "../like.ts";
import { query, type Queryable, timestamp } from "../sql.ts";

const EXPIRING = [
  "key_values",
  "cached_outputs",
  "sign_ins",
  "invitations",
  "password_resets",
  "tallies",
  "slack_link_codes",
  "processes",
];

/** Removes rows of all tenants that every reader already treats as absent. */
export class Expiry {
  constructor(private readonly on: Queryable) {}

  /** Up to `limit` from each table. Returns how many in all. */
  async remove(now: number, limit: number): Promise<number> {
    let count = 0;
    for (const table of EXPIRING)
      count += await removeSome(this.on, table, "expires_at <= $1", [timestamp(now)], limit);
    return count;
  }

  async tenantIds(): Promise<string[]> {
    return (await query<{ id: string }>(this.on, "SELECT id FROM tenants ORDER BY id", [])).map(({ id }) => id);
  }
}

/** Removes one tenant's keys in bulk. */
export class KeyRemoval {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  remove({ namespacePatterns, keyPattern, expiredOnly }: KeyPurge, now: number, limit: number): Promise<number> {
    const where = "tenant_id = $1 AND namespace LIKE ANY($2) AND key LIKE $3 AND (NOT $4 OR expires_at <= $5)";
    const values = [this.tenant, namespacePatterns.map(toLike), toLike(keyPattern), expiredOnly, timestamp(now)];
    return removeSome(this.on, "key_values", where, values, limit);
  }
}

/** The lock keeps each row where it was found, and passes over one that is being given a new life. */
async function removeSome(
  on: Queryable,
  table: string,
  where: string,
  values: readonly unknown[],
  limit: number,
): Promise<number> {
  const found = `SELECT ctid FROM ${table} WHERE ${where} LIMIT $${values.length + 1} FOR UPDATE SKIP LOCKED`;
  const text = `DELETE FROM ${table} WHERE ctid = ANY(ARRAY(${found})) RETURNING 1`;
  return (await query(on, text, [...values, limit])).length;
}

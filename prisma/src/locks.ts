import { query, type Queryable } from "./sql.ts";

/** Each kind hashes its names with a seed of its own. Processes of different releases must agree on them. */
const SEEDS = { slotGroup: 0, keyValue: 1, runningExecutions: 2, auditChain: 3 };

/** Waits for a lock on something that has no row to lock, and holds it until the transaction ends. */
export async function lockName(on: Queryable, kind: keyof typeof SEEDS, name: string): Promise<void> {
  await query(on, `SELECT 1 FROM pg_advisory_xact_lock(hashtextextended($1, ${SEEDS[kind]}))`, [name]);
}

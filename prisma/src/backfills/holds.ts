import { randomUUID } from "node:crypto";
import { optionalTimestamp, query, type Queryable, storable, timestamp } from "../sql.ts";
import { BACKFILL_COLUMNS, type StoredBackfill } from "./rows.ts";

export interface HeldBackfill extends StoredBackfill {
  readonly holder: string;
}

export interface BackfillTurn {
  /** With none, it rests until one of its executions finishes or it is resumed. */
  readonly dueAt?: number;
  readonly failures: number;
  readonly problem: string | null;
}

/** Lends all tenants' due backfills to schedulers, as `TriggerHolds` does triggers. */
export class BackfillHolds {
  constructor(private readonly on: Queryable) {}

  async nextDue(): Promise<number | undefined> {
    const text = "SELECT min(due_at) AS at FROM backfills WHERE due_at IS NOT NULL";
    return (await query<{ at: Date | null }>(this.on, text, []))[0]?.at?.getTime();
  }

  take(now: number, until: number, limit: number, exceptTenants: readonly string[]): Promise<HeldBackfill[]> {
    const text = `WITH due AS MATERIALIZED (
        SELECT id FROM backfills WHERE due_at <= $1 AND tenant_id <> ALL($5) ORDER BY due_at LIMIT $3 FOR NO KEY UPDATE SKIP LOCKED
      ) UPDATE backfills SET holder = $4, due_at = $2 WHERE id IN (SELECT id FROM due) RETURNING ${BACKFILL_COLUMNS}, holder`;
    return query(this.on, text, [timestamp(now), timestamp(until), limit, randomUUID(), exceptTenants]);
  }

  /** If it has changed since `held` was read, it is due again at once. */
  async release(
    { id, holder, version }: HeldBackfill,
    { dueAt, failures, problem }: BackfillTurn,
    now: number,
  ): Promise<void> {
    const text = `UPDATE backfills SET holder = NULL, failures = $6, problem = $7,
      due_at = CASE WHEN version <> $3 THEN $5::timestamptz ELSE $4::timestamptz END WHERE id = $1 AND holder = $2`;
    const due = optionalTimestamp(dueAt);
    await query(this.on, text, [id, holder, version, due, timestamp(now), failures, problem && storable(problem)]);
  }

  /** For a start with an embedded database, when whoever held one is known to be gone. */
  async reclaim(): Promise<void> {
    await query(this.on, "UPDATE backfills SET holder = NULL, due_at = 'epoch' WHERE holder IS NOT NULL", []);
  }
}

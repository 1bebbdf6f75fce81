import { randomUUID } from "node:crypto";
import type { TriggerKind } from "@millrace/core";
import { Seal } from "../seal.ts";
import { optionalTimestamp, query, type Queryable, timestamp } from "../sql.ts";
import { IS_KEY, keyOf, type StoredTrigger, TRIGGER_COLUMNS } from "./rows.ts";

export interface HeldTrigger extends StoredTrigger {
  /** Fences off a process that has lost its hold and does not know. */
  readonly holder: string;
}

interface Room {
  readonly limit: number;
  readonly share: number;
  /** By tenant. */
  readonly has: ReadonlyMap<string, number>;
}

const HOLD_DUE = `UPDATE triggers SET holder = $5, held_until = $3, due_at = $3
  WHERE ctid = ANY(ARRAY(SELECT ctid FROM due)) RETURNING ${TRIGGER_COLUMNS}, holder`;

/**
 * Lends all tenants' due triggers to schedulers, each to one at a time. A hold is a lease, not a lock, so a scheduler that
 * dies or freezes holds nothing up for longer than that.
 */
export class TriggerHolds {
  constructor(
    private readonly on: Queryable,
    private readonly sealKeys: readonly string[],
  ) {}

  async nextDue(kind: TriggerKind): Promise<number | undefined> {
    const text = "SELECT min(due_at) AS at FROM triggers WHERE kind = $1 AND due_at IS NOT NULL";
    return (await query<{ at: Date | null }>(this.on, text, [kind]))[0]?.at?.getTime();
  }

  /** Longest due first. It includes those that are off, which their holder simply releases. */
  take(
    kind: TriggerKind,
    now: number,
    until: number,
    limit: number,
    exceptTenants: readonly string[] = [],
  ): Promise<HeldTrigger[]> {
    const text = `WITH due AS MATERIALIZED (
        SELECT ctid FROM triggers WHERE kind = $1 AND due_at <= $2 AND tenant_id <> ALL($6)
        ORDER BY due_at LIMIT $4 FOR UPDATE SKIP LOCKED
      ) ${HOLD_DUE}`;
    return query(this.on, text, [kind, timestamp(now), timestamp(until), limit, randomUUID(), exceptTenants]);
  }

  /**
   * The same for work that takes a while: tenants take turns, and none gets past its `share` with what it `has` in hand.
   */
  takeFairly(kind: TriggerKind, now: number, until: number, { limit, share, has }: Room): Promise<HeldTrigger[]> {
    const text = `WITH ranked AS (
        SELECT ctid AS place, due_at, coalesce(($6::jsonb ->> tenant_id)::int, 0)
          + row_number() OVER (PARTITION BY tenant_id ORDER BY due_at) AS turn
        FROM triggers WHERE kind = $1 AND due_at <= $2
      ), due AS MATERIALIZED (
        SELECT ctid FROM triggers WHERE due_at <= $2
          AND ctid = ANY(ARRAY(SELECT place FROM ranked WHERE turn <= $7 ORDER BY turn, due_at LIMIT $4))
        FOR UPDATE SKIP LOCKED
      ) ${HOLD_DUE}`;
    const counts = JSON.stringify(Object.fromEntries(has));
    return query(this.on, text, [kind, timestamp(now), timestamp(until), limit, randomUUID(), counts, share]);
  }

  /** Those of these that are no longer held, or that have been woken since they were taken. */
  async outdated(held: readonly HeldTrigger[]): Promise<HeldTrigger[]> {
    const text = `SELECT place FROM jsonb_to_recordset($1) AS mine(place int, key text[], holder text, version int)
      WHERE NOT EXISTS (SELECT FROM triggers WHERE (tenant_id, namespace, flow_id, trigger_id, holder, version)
        = (key[1], key[2], key[3], key[4], mine.holder, mine.version))`;
    const mine = held.map((one, place) => ({
      place,
      key: keyOf(one.tenant, one),
      holder: one.holder,
      version: one.version,
    }));
    const rows = await query<{ place: number }>(this.on, text, [JSON.stringify(mine)]);
    return rows.flatMap(({ place }) => held[place] ?? []);
  }

  /** Holds it for longer, and stores `memory` if given. Returns it as it is now, or undefined if the hold is lost. */
  async renew(held: HeldTrigger, until: number, memory?: unknown): Promise<HeldTrigger | undefined> {
    const text = `UPDATE triggers SET held_until = $6, due_at = $6, memory = coalesce($7, memory)
      WHERE ${IS_KEY} AND holder = $5 RETURNING ${TRIGGER_COLUMNS}, holder`;
    const values = [held.holder, timestamp(until), this.sealed(held, memory)];
    return (await query<HeldTrigger>(this.on, text, [...keyOf(held.tenant, held), ...values]))[0];
  }

  /** With no `dueAt`, it rests until it is woken. If it has been woken since `held` was read, it is due again at once. */
  async release(held: HeldTrigger, { dueAt, memory }: { dueAt?: number; memory?: unknown }): Promise<void> {
    const text = `UPDATE triggers SET holder = NULL, held_until = NULL, memory = coalesce($8, memory),
      due_at = CASE WHEN version = $6 THEN $7::timestamptz ELSE 'epoch' END WHERE ${IS_KEY} AND holder = $5`;
    const values = [held.holder, held.version, optionalTimestamp(dueAt), this.sealed(held, memory)];
    await query(this.on, text, [...keyOf(held.tenant, held), ...values]);
  }

  /** For a start with an embedded database, when whoever held one is known to be gone. */
  async reclaim(): Promise<void> {
    await query(
      this.on,
      "UPDATE triggers SET holder = NULL, held_until = NULL, due_at = 'epoch' WHERE holder IS NOT NULL",
      [],
    );
  }

  private sealed({ tenant }: HeldTrigger, memory: unknown): string | null {
    return memory === undefined ? null : new Seal(this.sealKeys, tenant).close(JSON.stringify(memory));
  }
}

import { type Data, parseJson, printJson, type State } from "@millrace/core";
import { query, timeAs, timestamp } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { IS_KEY, keyOf, type TriggerKey } from "../triggers/rows.ts";
import { BACKFILL_COLUMNS, type BackfillStatus, type StoredBackfill, wakeBackfill } from "./rows.ts";

export type NewBackfill = TriggerKey &
  Pick<StoredBackfill, "id" | "start" | "end" | "parallelism" | "onlyMissingOrFailed" | "createdBy" | "createdAt">;

export type BackfillProgress = Readonly<Record<"total" | "skipped" | "running" | "succeeded" | "failed", number>>;

/** The newest execution that a schedule has for a date. */
export interface DateOutcome {
  readonly date: number;
  readonly executionId: string;
  readonly state: State;
}

const IS_OPEN = "status IN ('RUNNING', 'PAUSED')";
const OF_DATES = "backfill_dates WHERE tenant_id = $1 AND backfill_id = $2";

export class Backfills {
  constructor(private readonly tenancy: Tenancy) {}

  async add(backfill: NewBackfill, given: Data, dates: readonly { date: number; willRun: boolean }[]): Promise<void> {
    const { on, tenant, seal } = this.tenancy;
    const { id, parallelism, onlyMissingOrFailed, createdBy, start, end, createdAt } = backfill;
    await query(
      on,
      `WITH added AS (
         INSERT INTO backfills (tenant_id, namespace, flow_id, trigger_id, id, parallelism, only_missing_or_failed,
           created_by, given, range_start, range_end, created_at, due_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $12) RETURNING tenant_id, id
       ) INSERT INTO backfill_dates (tenant_id, backfill_id, date, status)
       SELECT added.*, dates.* FROM added, unnest($13::timestamptz[], $14::text[]) dates`,
      [
        ...[...keyOf(tenant, backfill), id, parallelism, onlyMissingOrFailed, createdBy, seal.close(printJson(given))],
        ...[start, end, createdAt].map(timestamp),
        dates.map(({ date }) => timestamp(date)),
        dates.map(({ willRun }) => (willRun ? "PENDING" : "SKIPPED")),
      ],
    );
  }

  async find(id: string): Promise<StoredBackfill | undefined> {
    return (
      await this.select<StoredBackfill>(`${BACKFILL_COLUMNS} FROM backfills WHERE tenant_id = $1 AND id = $2`, id)
    )[0];
  }

  /** The newest first, but any that is running or paused is among them. */
  list(key: TriggerKey, limit: number): Promise<StoredBackfill[]> {
    const text = `SELECT * FROM (
      SELECT ${BACKFILL_COLUMNS} FROM backfills WHERE ${IS_KEY} ORDER BY ${IS_OPEN} DESC, id DESC LIMIT $5
    ) newest ORDER BY id DESC`;
    return query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), limit]);
  }

  /** Removes all but the newest of a trigger's that have ended and have nothing running. */
  async prune(key: TriggerKey, keep: number): Promise<void> {
    const text = `DELETE FROM backfills
      WHERE id IN (SELECT id FROM backfills WHERE ${IS_KEY} AND NOT ${IS_OPEN} ORDER BY id DESC OFFSET $5)
        AND NOT EXISTS (SELECT FROM backfill_dates WHERE backfill_id = id AND backfill_dates.status = 'RUNNING')`;
    await query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), keep]);
  }

  async given(id: string): Promise<Data> {
    const [row] = await this.select<{ given: string }>("given FROM backfills WHERE tenant_id = $1 AND id = $2", id);
    return row ? parseJson(this.tenancy.seal.open(row.given)) : null;
  }

  async progress(id: string): Promise<BackfillProgress> {
    const rows = await this.select<{ status: string; count: number }>(
      `status, count(*)::int FROM ${OF_DATES} GROUP BY status`,
      id,
    );
    const count = (wanted: string): number => rows.find(({ status }) => status === wanted)?.count ?? 0;
    const total = rows.reduce((sum, row) => sum + row.count, 0);
    return {
      total,
      skipped: count("SKIPPED"),
      running: count("RUNNING"),
      succeeded: count("SUCCEEDED"),
      failed: count("FAILED"),
    };
  }

  /** The executions that are running and the earliest date that is yet to start, as they were at one moment. */
  async front(id: string): Promise<{ running: string[]; next: number | null }> {
    const columns = `ARRAY(SELECT execution_id FROM ${OF_DATES} AND status = 'RUNNING') AS running,
      ${timeAs(`(SELECT min(date) FROM ${OF_DATES} AND status = 'PENDING')`, "next")}`;
    return (
      (await this.select<{ running: string[]; next: number | null }>(columns, id))[0] ?? { running: [], next: null }
    );
  }

  /** For a date that gets no execution. */
  async pass(id: string, date: number, status: "SKIPPED" | "FAILED"): Promise<void> {
    const text =
      "UPDATE backfill_dates SET status = $4 WHERE tenant_id = $1 AND backfill_id = $2 AND date = $3 AND status = 'PENDING'";
    await query(this.tenancy.on, text, [this.tenancy.tenant, id, timestamp(date), status]);
  }

  /** False if it has ended, or has that status already. */
  async setStatus(id: string, status: BackfillStatus, now: number, kills = false): Promise<boolean> {
    const text = `UPDATE backfills SET status = $3, kills = $5, ${wakeBackfill("$4::timestamptz")},
        ended_at = CASE WHEN $3 IN ('CANCELLED', 'DONE') THEN $4::timestamptz END,
        problem = CASE WHEN $3 <> 'RUNNING' THEN problem END
      WHERE tenant_id = $1 AND id = $2 AND ${IS_OPEN} AND status <> $3 RETURNING id`;
    return (await query(this.tenancy.on, text, [this.tenancy.tenant, id, status, timestamp(now), kills])).length > 0;
  }

  /** Of these dates, those that have an execution, by the live schedule or by any backfill. */
  outcomes(key: TriggerKey, dates: readonly number[]): Promise<DateOutcome[]> {
    const text = `SELECT DISTINCT ON (trigger_date) ${timeAs("trigger_date", "date")}, id AS "executionId", state
      FROM executions WHERE ${IS_KEY} AND trigger_date = ANY($5::timestamptz[]) ORDER BY trigger_date, created_at DESC, id DESC`;
    return query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), dates.map(timestamp)]);
  }

  private select<Row extends object>(rest: string, id: string): Promise<Row[]> {
    return query<Row>(this.tenancy.on, `SELECT ${rest}`, [this.tenancy.tenant, id]);
  }
}

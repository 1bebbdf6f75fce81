import { timeAs } from "../sql.ts";
import type { TriggerKey } from "../triggers/rows.ts";

export const BACKFILL_STATUSES = ["RUNNING", "PAUSED", "CANCELLED", "DONE"] as const;
export type BackfillStatus = (typeof BACKFILL_STATUSES)[number];

/** The schema says what each field means. Times are in milliseconds. */
export interface StoredBackfill extends TriggerKey {
  readonly id: string;
  readonly tenant: string;
  readonly start: number;
  readonly end: number;
  readonly parallelism: number;
  readonly onlyMissingOrFailed: boolean;
  readonly status: BackfillStatus;
  readonly kills: boolean;
  readonly createdBy: string;
  readonly createdAt: number;
  readonly endedAt: number | null;
  readonly problem: string | null;
  readonly failures: number;
  readonly version: number;
}

export const BACKFILL_COLUMNS = `id, tenant_id AS tenant, namespace, flow_id AS "flowId", trigger_id AS "triggerId", parallelism,
  only_missing_or_failed AS "onlyMissingOrFailed", status, kills, created_by AS "createdBy", problem, failures, version,
  ${timeAs("range_start", "start")}, ${timeAs("range_end", "end")}, ${timeAs("created_at", "createdAt")}, ${timeAs("ended_at", "endedAt")}`;

/** Assignments that make a scheduler look at a backfill that rests, or look again at one that it holds. */
export function wakeBackfill(now: string): string {
  return `version = backfills.version + 1, due_at = CASE WHEN holder IS NULL THEN ${now} ELSE due_at END`;
}

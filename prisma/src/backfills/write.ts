import { backfillDateStatus } from "@millrace/core";
import type { Writing } from "../executions/commit-parts.ts";
import { timestamp } from "../sql.ts";
import { wakeBackfill } from "./rows.ts";

/** Part of a step's commit, so that a date is marked as started if and only if it has an execution. */
export function writeBackfill({ parameters, changes }: Writing): string[] {
  const { firedBy } = changes.execution;
  if (firedBy?.backfill === undefined || firedBy.date === undefined) return [];
  const status = backfillDateStatus(changes);
  if (status === undefined) return [];
  const id = parameters.add(firedBy.backfill, "text");
  const date = `UPDATE backfill_dates SET status = ${parameters.add(status, "text")}, execution_id = owner.id FROM owner
    WHERE backfill_id = ${id} AND date = ${parameters.add(timestamp(firedBy.date), "timestamptz")}`;
  if (status === "RUNNING") return [date];
  return [date, `UPDATE backfills SET ${wakeBackfill("'epoch'")} FROM owner WHERE backfills.id = ${id}`];
}

import { query, type Queryable } from "../sql.ts";
import { OF_EXECUTION } from "./rows.ts";

/** Task runs of one execution that wait for the same thing. */
export interface WaitingGroup {
  readonly kind: "PERSON" | "POOL" | "WORKER" | "RETRY" | "SLEEP" | "SUBFLOW" | "DELAY" | "ROOM";
  readonly count: number;
  /** The first few: those whose wait began first or, for timers, ends first. */
  readonly numbers: readonly number[];
}

export class Waits {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** Only pauses and waits for room are looked for among the task runs, so `may` spares a large execution those searches. */
  groups(
    executionId: string,
    may: { readonly pause: boolean; readonly lackRoom: boolean },
    few: number,
  ): Promise<WaitingGroup[]> {
    const text = `WITH paused AS (SELECT number FROM task_runs WHERE $3 AND ${OF_EXECUTION} AND state = 'PAUSED'),
      waits(kind, key, number, turn) AS (
        SELECT 'PERSON', '', number, 0::numeric FROM paused
        UNION ALL SELECT 'POOL', group_key, task_run, position FROM slots WHERE ${OF_EXECUTION} AND task_run > 0 AND NOT held
        UNION ALL SELECT 'ROOM', parent::text, number, 0 FROM task_runs WHERE $5 AND ${OF_EXECUTION} AND state = 'QUEUED'
          AND NOT EXISTS (SELECT FROM slots WHERE ${OF_EXECUTION} AND task_run = number)
        UNION ALL SELECT CASE WHEN kind = 'attempt' THEN 'WORKER' WHEN kind = 'retry' THEN 'RETRY'
              WHEN (SELECT state = 'CREATED' FROM task_runs WHERE ${OF_EXECUTION} AND number = task_run) THEN 'DELAY'
              ELSE 'SLEEP' END,
            coalesce(worker_group, ''), task_run, extract(epoch FROM due_at)
          FROM effects WHERE ${OF_EXECUTION} AND task_run > 0 AND kind IN ('attempt', 'retry', 'wake')
            AND task_run NOT IN (SELECT number FROM paused)
        UNION ALL SELECT 'SUBFLOW', '', parent_task_run, 0 FROM executions
          WHERE tenant_id = $1 AND parent_id = $2 AND NOT finished
            AND (SELECT NOT ended FROM task_runs WHERE ${OF_EXECUTION} AND number = parent_task_run)
      )
      SELECT kind, count(*)::int, (array_agg(number ORDER BY turn, number))[1:$4] AS numbers
      FROM waits GROUP BY kind, key ORDER BY min(number)`;
    return query<WaitingGroup>(this.on, text, [this.tenant, executionId, may.pause, few, may.lackRoom]);
  }

  /** Its place among those that wait for the same slots, from 1. Undefined once it waits no more. */
  async placeInQueue(executionId: string, taskRun: number): Promise<number | undefined> {
    const text = `SELECT (
        SELECT count(*)::int FROM slots
        WHERE tenant_id = $1 AND group_key = own.group_key AND NOT held
          AND (priority > own.priority OR priority = own.priority AND position <= own.position)
      ) AS place FROM slots own WHERE ${OF_EXECUTION} AND task_run = $3 AND NOT held`;
    return (await query<{ place: number }>(this.on, text, [this.tenant, executionId, taskRun]))[0]?.place;
  }
}

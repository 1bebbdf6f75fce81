import type { ScheduledExecution, State } from "@millrace/core";
import type { FlowKey } from "../flows/flows.ts";
import { query, type Queryable, timeAs, timestamp } from "../sql.ts";
import { OF_EXECUTION } from "./rows.ts";

export type ScheduledBrief = Omit<ScheduledExecution, "tasks">;

const OF_FLOW = "tenant_id = $1 AND namespace = $2 AND flow_id = $3 AND trigger_date IS NOT NULL";

export async function findScheduled(
  on: Queryable,
  tenant: string,
  { namespace, flowId }: FlowKey,
  date: number,
  previous: boolean,
): Promise<ScheduledBrief | undefined> {
  // The index has the trigger before the date, so it is searched once for each trigger and never read through.
  const text = `WITH RECURSIVE schedules(name) AS (
      SELECT min(trigger_id) FROM executions WHERE ${OF_FLOW}
      UNION ALL SELECT (SELECT min(trigger_id) FROM executions WHERE ${OF_FLOW} AND trigger_id > name)
        FROM schedules WHERE name IS NOT NULL
    )
    SELECT id, state, finished, ${timeAs("trigger_date", "date")} FROM schedules, LATERAL (
      SELECT id, state, finished, trigger_date, created_at FROM executions
      WHERE ${OF_FLOW} AND trigger_id = name AND trigger_date ${previous ? "<" : "="} $4
      ORDER BY trigger_date DESC, created_at DESC, id DESC LIMIT 1
    ) AS found ORDER BY trigger_date DESC, created_at DESC, id DESC LIMIT 1`;
  return (await query<ScheduledBrief>(on, text, [tenant, namespace, flowId, timestamp(date)]))[0];
}

/** Each once. A loop around the task that has not ended counts as RUNNING, since it may start more. */
export async function statesOfTask(
  on: Queryable,
  tenant: string,
  executionId: string,
  taskId: string,
): Promise<State[]> {
  const text = `WITH RECURSIVE own AS (SELECT state, parent, path_key FROM task_runs WHERE ${OF_EXECUTION} AND task_id = $3),
      around(place) AS (
        SELECT parent FROM own WHERE path_key <> ''
        UNION SELECT parent FROM task_runs, around WHERE ${OF_EXECUTION} AND number = place AND path_key <> ''
      )
    SELECT state FROM own UNION SELECT 'RUNNING' FROM task_runs, around WHERE ${OF_EXECUTION} AND number = place AND NOT ended
    ORDER BY state`;
  return (await query<{ state: State }>(on, text, [tenant, executionId, taskId])).map(({ state }) => state);
}

import { CHECKPOINT_STATES } from "@millrace/core";
import type { Writing } from "../executions/commit-parts.ts";
import { checkTime, releasing } from "../files/blobs.ts";
import { timestamp } from "../sql.ts";

/**
 * Named parts of a step's commit. The statement does not see the task runs that it writes itself, so those are given.
 * Rows are locked in order, so that two executions that end together take turns, and the later finds other versions.
 */
export function moveCheckpoints({ parameters, changes }: Writing): string {
  const { taskRuns, droppedTaskRuns, at } = changes;
  const written = parameters.add([...taskRuns.map(({ number }) => number), ...droppedTaskRuns], "int[]");
  const stagings = taskRuns.flatMap(({ staging, state }) =>
    staging && CHECKPOINT_STATES.includes(state) ? staging : [],
  );
  return `movable AS MATERIALIZED (
      SELECT old.tenant_id, old.id, old.blob_id AS old_blob, next.value, next.summary, next.blob_id, owner.id AS mover
      FROM owner
      JOIN staged_checkpoints next ON next.tenant_id = owner.tenant_id AND next.staging = ANY(
        ${parameters.add(stagings, "text[]")} || ARRAY(
          SELECT staging FROM task_runs WHERE execution_id = owner.id AND staging IS NOT NULL
            AND state = ANY(${parameters.add(CHECKPOINT_STATES, "text[]")}) AND number <> ALL(${written})))
      JOIN checkpoints old ON (old.tenant_id, old.id, old.version) = (next.tenant_id, next.checkpoint_id, next.version)
      ORDER BY old.id FOR NO KEY UPDATE OF old
    ), moved AS (
      UPDATE checkpoints SET version = version + 1, value = movable.value, summary = movable.summary,
        blob_id = movable.blob_id, execution_id = mover, updated_at = ${parameters.add(timestamp(at), "timestamptz")}
      FROM movable WHERE (checkpoints.tenant_id, checkpoints.id) = (movable.tenant_id, movable.id)
      RETURNING checkpoints.tenant_id, checkpoints.id, old_blob
    ), outdated AS (
      DELETE FROM staged_checkpoints WHERE (tenant_id, checkpoint_id) IN (SELECT tenant_id, id FROM moved)
      RETURNING tenant_id, blob_id
    ), unnamed AS (SELECT * FROM outdated UNION ALL SELECT tenant_id, old_blob FROM moved)
    , released AS (${releasing("unnamed", parameters.add(checkTime(at), "timestamptz"))})`;
}

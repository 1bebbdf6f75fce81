import type { AttemptKey, PipelineProgress } from "@millrace/core";
import { query, type Slice, timestamp, toSlice, withinBytes } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { type StoredTaskRun, TASK_RUN_COLUMNS, type TaskRunRow, toTaskRun } from "./rows.ts";

export interface StoredPipelineRun extends PipelineProgress {
  readonly taskRun: StoredTaskRun;
  readonly attempt: number;
  readonly updatedAt: number;
}

interface Row extends TaskRunRow {
  readonly attempt: number;
  readonly progress: string;
  readonly updated_at: Date;
}

/** The counts of record pipelines, for each attempt. */
export class PipelineRuns {
  constructor(private readonly tenancy: Tenancy) {}

  /** Stores nothing for an attempt that has lost its lease. */
  async put(executionId: string, key: AttemptKey, progress: PipelineProgress, now: number): Promise<void> {
    const { on, tenant } = this.tenancy;
    const text = `INSERT INTO pipeline_runs (tenant_id, execution_id, task_run, attempt, progress, updated_at)
      SELECT tenant_id, execution_id, task_run, serial, $5::text, $6::timestamptz FROM effects
      WHERE tenant_id = $1 AND execution_id = $2 AND task_run = $3 AND kind = 'lease' AND serial = $4
      ON CONFLICT (execution_id, task_run, attempt) DO UPDATE SET progress = $5, updated_at = $6`;
    await query(on, text, [tenant, executionId, key.taskRun, key.attempt, JSON.stringify(progress), timestamp(now)]);
  }

  /** Newest first. */
  async list(executionId: string, limit: number, before?: AttemptKey): Promise<Slice<StoredPipelineRun>> {
    const { on, tenant, seal } = this.tenancy;
    const order = "number DESC, attempt DESC";
    const text = `SELECT ${TASK_RUN_COLUMNS}, attempt, progress, updated_at
      FROM pipeline_runs JOIN task_runs USING (tenant_id, execution_id)
      WHERE tenant_id = $1 AND execution_id = $2 AND number = task_run
        AND ($4::int IS NULL OR (task_run, attempt) < ($4, $5::int))
      ORDER BY ${order} LIMIT $3`;
    const bytes = "octet_length(progress) + octet_length(record) + coalesce(octet_length(outputs), 0)";
    const values = [tenant, executionId, limit, before?.taskRun, before?.attempt];
    return toSlice(await query<Row>(on, withinBytes(text, order, bytes), values), (row) => ({
      ...(JSON.parse(row.progress) as PipelineProgress),
      taskRun: toTaskRun(row, seal),
      attempt: row.attempt,
      updatedAt: row.updated_at.getTime(),
    }));
  }
}

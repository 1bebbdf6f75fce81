import { query, type Slice, toSlice, withinBytes } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { type StoredTaskRun, TASK_RUN_COLUMNS, type TaskRunRow, toTaskRun } from "./rows.ts";

const MATCHING = `tenant_id = $1 AND execution_id = $2 AND outputs IS NOT NULL AND outputs <> '{}'
  AND strpos(lower(task_id), lower($3)) > 0`;

/** The task runs that have outputs. `search` is a part of their task's id. */
export class TaskOutputs {
  constructor(private readonly tenancy: Tenancy) {}

  async list(executionId: string, search: string, limit: number, after: number): Promise<Slice<StoredTaskRun>> {
    const { on, tenant, seal } = this.tenancy;
    const text = `SELECT ${TASK_RUN_COLUMNS} FROM task_runs WHERE ${MATCHING} AND number > $4 ORDER BY number LIMIT $5`;
    const page = withinBytes(text, "number", "octet_length(record) + octet_length(outputs)");
    const rows = await query<TaskRunRow>(on, page, [tenant, executionId, search, after, limit]);
    return toSlice(rows, (row) => toTaskRun(row, seal));
  }

  async count(executionId: string, search: string): Promise<number> {
    const { on, tenant } = this.tenancy;
    const text = `SELECT count(*)::int FROM task_runs WHERE ${MATCHING}`;
    return (await query<{ count: number }>(on, text, [tenant, executionId, search]))[0]?.count ?? 0;
  }
}

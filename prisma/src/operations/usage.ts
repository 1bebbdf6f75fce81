import { query, type Queryable } from "../sql.ts";

/** The tables that count as a tenant's storage, each with its large columns. */
const OWN_TABLES = {
  flow_revisions: ["source"],
  template_revisions: ["source"],
  test_suites: ["source", "outline", "last_result"],
  namespace_revisions: ["source"],
  secrets: ["value", "description"],
  key_values: ["value", "description"],
  approvals: ["record"],
  cached_outputs: ["outputs"],
  checkpoints: ["value", "summary"],
  staged_checkpoints: ["value", "summary"],
  files: ["uri"],
  namespace_files: ["path"],
  executions: ["inputs", "outputs", "record"],
};
/** These have no index on the tenant, and are reached through its executions. */
const EXECUTION_TABLES = {
  task_runs: ["outputs", "record"],
  notes: ["value"],
  log_lines: ["message"],
  metrics: ["name", "tags"],
  pipeline_runs: ["progress"],
};

/** What a row costs beside its large columns, roughly. */
const ROW_BYTES = 150;

export class Usage {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  async unfinishedExecutions(): Promise<number> {
    const text = "SELECT count(*)::int FROM executions WHERE tenant_id = $1 AND NOT finished";
    return (await query<{ count: number }>(this.on, text, [this.tenant]))[0]?.count ?? 0;
  }

  /** It reads every row of the tenant, though not their large values. */
  async storedBytes(): Promise<number> {
    const sum = (tables: Record<string, string[]>, where: string): string[] =>
      Object.entries(tables).map(([table, columns]) => {
        const bytes = columns.map((column) => `coalesce(octet_length(${column}), 0)`).join(" + ");
        return `(SELECT coalesce(sum(${ROW_BYTES} + ${bytes}), 0) FROM ${table} WHERE ${where})`;
      });
    const sums = [
      ...sum(OWN_TABLES, "tenant_id = $1"),
      ...sum(EXECUTION_TABLES, "execution_id IN (SELECT id FROM executions WHERE tenant_id = $1)"),
      "(SELECT coalesce(sum(size), 0) FROM blobs WHERE tenant_id = $1)",
    ];
    const [row] = await query<{ bytes: number }>(this.on, `SELECT (${sums.join(" + ")})::float8 AS bytes`, [
      this.tenant,
    ]);
    return row?.bytes ?? 0;
  }
}

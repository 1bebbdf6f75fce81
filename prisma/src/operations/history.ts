import type { ExecutionPurge, LogPurge, Purged } from "@millrace/core";
import { checkTime, releasing } from "../files/blobs.ts";
import { WrongKeyError } from "../seal.ts";
import { Parameters, query, timestamp, withinBytes } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";

const PAGE_SIZE = 200;

/** Bounds the ids of a page, which keeps it to a range of the index. */
export interface IdRange {
  readonly after: string;
  readonly below: string;
}

export interface Finished {
  readonly id: string;
  readonly version: number;
  readonly endedAt: number;
  /** How many task runs and log lines go with it, at most. */
  readonly rows: number;
}

interface Row {
  readonly id: string;
  readonly version: number;
  readonly created_at: Date;
  readonly log_count: number;
  readonly record: string;
}

/** One tenant's finished executions, for removing them. Each call is one bounded statement. */
export class History {
  constructor(private readonly tenancy: Tenancy) {}

  /** The next page of executions that may be old enough. When each ended is in its record, which may be sealed. */
  async finished(purge: ExecutionPurge, range: IdRange): Promise<Finished[]> {
    const parameters = new Parameters();
    const where = this.conditions(parameters, purge, range);
    if (purge.states) where.push(`state = ANY(${parameters.add(purge.states, "text[]")})`);
    if (purge.from !== undefined) where.push(`created_at >= ${parameters.add(timestamp(purge.from), "timestamptz")}`);
    const page = `SELECT id, version, created_at, log_count, record FROM executions
      WHERE ${where.join(" AND ")} ORDER BY id LIMIT ${PAGE_SIZE}`;
    const rows = await query<Row>(this.tenancy.on, withinBytes(page, "id", "octet_length(record)"), parameters.values);
    return rows.map((row) => {
      const { endedAt = row.created_at.getTime(), taskRunCount = 0, test } = this.open(row.record);
      // A test's clock may have leapt years ahead.
      return {
        id: row.id,
        version: row.version,
        endedAt: endedAt - (test?.ahead ?? 0),
        rows: taskRunCount + row.log_count,
      };
    });
  }

  /**
   * Spares one that was restarted since it was read, or has an effect, a Slack message or a flow trigger left to see to.
   * It also spares the parent and the children of an execution that is still at work, which may yet look for them.
   */
  async remove(
    executions: readonly Pick<Finished, "id" | "version">[],
    now: number,
    keep?: ExecutionPurge["keep"],
  ): Promise<Purged> {
    const parameters = new Parameters();
    const seen = parameters.table("seen", executions, {
      id: ["text", ({ id }) => id],
      version: ["int", ({ version }) => version],
    });
    const keepsFiles = parameters.add(keep?.files ?? false, "boolean");
    const atWork = (name: string): string =>
      `(NOT ${name}.finished OR EXISTS (SELECT FROM effects WHERE execution_id = ${name}.id))`;
    const text = `WITH gone AS (
        DELETE FROM executions own USING ${seen}
        WHERE own.tenant_id = ${parameters.add(this.tenancy.tenant, "text")}
          AND own.id = seen.id AND own.version = seen.version AND NOT ${atWork("own")}
          AND NOT EXISTS (SELECT FROM slack_notices WHERE execution_id = own.id AND due_at IS NOT NULL)
          AND NOT EXISTS (SELECT FROM state_changes WHERE execution_id = own.id)
          AND NOT EXISTS (SELECT FROM executions parent WHERE parent.id = own.parent_id AND ${atWork("parent")})
          AND NOT EXISTS (SELECT FROM executions child WHERE child.parent_id = own.id AND ${atWork("child")})
        RETURNING own.id
      ),
      their_runs AS (DELETE FROM task_runs USING gone WHERE execution_id = gone.id),
      their_notes AS (DELETE FROM notes USING gone WHERE execution_id = gone.id),
      their_metrics AS (DELETE FROM metrics USING gone WHERE execution_id = gone.id RETURNING 1),
      their_pipelines AS (DELETE FROM pipeline_runs USING gone WHERE execution_id = gone.id),
      their_approvals AS (DELETE FROM approvals USING gone WHERE execution_id = gone.id),
      their_notices AS (DELETE FROM slack_notices USING gone WHERE execution_id = gone.id),
      kept_files AS (UPDATE files SET expires_at = 'infinity' FROM gone WHERE execution_id = gone.id AND ${keepsFiles}),
      their_files AS (
        DELETE FROM files USING gone WHERE execution_id = gone.id AND NOT ${keepsFiles} RETURNING tenant_id, blob_id
      ),
      their_staged AS (DELETE FROM staged_checkpoints USING gone WHERE execution_id = gone.id RETURNING tenant_id, blob_id),
      unnamed AS (SELECT * FROM their_files UNION ALL SELECT * FROM their_staged),
      their_blobs AS (${releasing("unnamed", parameters.add(checkTime(now), "timestamptz"))}),
      their_lines AS (DELETE FROM log_lines USING gone WHERE execution_id = gone.id RETURNING 1)
      SELECT (SELECT count(*) FROM gone)::int AS executions, (SELECT count(*) FROM their_lines)::int AS "logLines",
        (SELECT count(*) FROM their_metrics)::int AS metrics, (SELECT count(*) FROM their_files)::int AS files`;
    const [purged] = await query<Purged>(this.tenancy.on, text, parameters.values);
    return purged ?? { executions: 0, logLines: 0, metrics: 0, files: 0 };
  }

  /** The next page of ids. It leaps over executions whose logs are gone, of which there may be millions. */
  async logged(purge: LogPurge, range: IdRange): Promise<string[]> {
    const parameters = new Parameters();
    const where = this.conditions(parameters, purge, range);
    const after = parameters.add(range.after, "text");
    where.push(`id >= (SELECT min(execution_id) FROM log_lines WHERE execution_id > ${after})`);
    if (purge.executionId !== undefined) where.push(`id = ${parameters.add(purge.executionId, "text")}`);
    const text = `SELECT id FROM executions WHERE ${where.join(" AND ")} ORDER BY id LIMIT ${PAGE_SIZE}`;
    return (await query<{ id: string }>(this.tenancy.on, text, parameters.values)).map(({ id }) => id);
  }

  /** Removes up to `limit` lines of these executions, and says how many. */
  async removeLines(ids: readonly string[], { from, before, levels }: LogPurge, limit: number): Promise<number> {
    const [row] = await query<{ count: number }>(
      this.tenancy.on,
      `WITH old AS MATERIALIZED (
         SELECT execution_id, number FROM log_lines JOIN executions ON id = execution_id
         WHERE executions.tenant_id = $1 AND id = ANY($2) AND execution_id = ANY($2) AND finished
           AND at >= $3 AND at < $4 AND ($5::text[] IS NULL OR level = ANY($5))
         LIMIT $6 FOR UPDATE OF log_lines SKIP LOCKED
       ), gone AS (
         DELETE FROM log_lines USING old
         WHERE (log_lines.execution_id, log_lines.number) = (old.execution_id, old.number) RETURNING 1
       ) SELECT count(*)::int AS count FROM gone`,
      [this.tenancy.tenant, ids, timestamp(from ?? 0), timestamp(before), levels, limit],
    );
    return row?.count ?? 0;
  }

  private conditions(parameters: Parameters, { namespace, flowId }: LogPurge, { after, below }: IdRange): string[] {
    const text = (value: string): string => parameters.add(value, "text");
    const where = [
      `tenant_id = ${text(this.tenancy.tenant)}`,
      `id > ${text(after)}`,
      `id < ${text(below)}`,
      "finished",
    ];
    if (flowId !== undefined) where.push(`namespace = ${text(namespace ?? "")}`, `flow_id = ${text(flowId)}`);
    else if (namespace !== undefined) where.push(parameters.under([namespace]));
    return where;
  }

  /** One whose key is lost must not be kept for ever, so it counts as having ended when it was created. */
  private open(record: string): { endedAt?: number; taskRunCount?: number; test?: { ahead: number } } {
    try {
      return JSON.parse(this.tenancy.seal.open(record)) as object;
    } catch (error) {
      if (error instanceof WrongKeyError) return {};
      throw error;
    }
  }
}

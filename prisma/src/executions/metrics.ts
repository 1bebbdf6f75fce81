import type { AttemptKey, MetricType, TimedMetric } from "@millrace/core";
import { Parameters, query, type Queryable, type Slice, storable, timestamp, toSlice } from "../sql.ts";

/** Where a metric stands among its execution's. */
export type MetricPlace = readonly [taskRun: number, attempt: number, number: number];

export interface StoredMetric extends TimedMetric {
  readonly executionId: string;
  readonly taskId: string;
  readonly place: MetricPlace;
}

/** Values that follow one another, in the order of their task runs. */
export interface MetricBar {
  /** The task of the first of them. */
  readonly taskId: string;
  readonly count: number;
  readonly mean: number;
}

/** All that an execution reported under one name and type. */
export interface MetricSummary {
  readonly name: string;
  readonly type: MetricType;
  readonly count: number;
  readonly sum: number;
  readonly min: number;
  readonly max: number;
  readonly bars: readonly MetricBar[];
}

const MAX_BARS = 40;

interface MetricRow {
  readonly task_run: number;
  readonly attempt: number;
  readonly number: number;
  readonly task_id: string;
  readonly name: string;
  readonly type: MetricType;
  readonly value: number;
  readonly tags: string;
  readonly at: Date;
}

export class Metrics {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** Stores nothing for an attempt that has lost its lease, nor a second time. */
  async add(executionId: string, key: AttemptKey, taskId: string, metrics: readonly TimedMetric[]): Promise<void> {
    const parameters = new Parameters();
    const rows = parameters.table("metric", [...metrics.entries()], {
      number: ["int", ([index]) => index + 1],
      name: ["text", ([, { name }]) => storable(name)],
      type: ["text", ([, { type }]) => type],
      value: ["float8", ([, { value }]) => value],
      tags: ["text", ([, { tags }]) => JSON.stringify(tags)],
      at: ["timestamptz", ([, { at }]) => timestamp(at)],
    });
    const text = `INSERT INTO metrics (tenant_id, execution_id, task_run, attempt, task_id, number, name, type, value, tags, at)
      SELECT tenant_id, execution_id, task_run, serial, ${parameters.add(taskId, "text")}, metric.*
      FROM effects, ${rows}
      WHERE tenant_id = ${parameters.add(this.tenant, "text")} AND execution_id = ${parameters.add(executionId, "text")}
        AND task_run = ${parameters.add(key.taskRun, "int")} AND kind = 'lease'
        AND serial = ${parameters.add(key.attempt, "int")}
      ON CONFLICT DO NOTHING`;
    await query(this.on, text, parameters.values);
  }

  /** Removes up to `limit` metrics of those of these executions that are finished, and says how many. */
  async removeOfFinished(executionIds: readonly string[], limit: number): Promise<number> {
    const text = `DELETE FROM metrics WHERE (execution_id, task_run, attempt, number) IN (
        SELECT execution_id, task_run, attempt, number FROM metrics JOIN executions ON id = execution_id
        WHERE executions.tenant_id = $1 AND id = ANY($2) AND finished LIMIT $3
      ) RETURNING 1`;
    return (await query(this.on, text, [this.tenant, executionIds, limit])).length;
  }

  /** By name. `after` is a name and a type. */
  async summaries(executionId: string, limit: number, after: readonly [string, string]): Promise<Slice<MetricSummary>> {
    // Sums are numeric, because one that passes the largest float would be an error.
    const text = `WITH names AS (
        SELECT DISTINCT name, type FROM metrics
        WHERE tenant_id = $1 AND execution_id = $2 AND (name, type) > ($4, $5) ORDER BY name, type LIMIT $3
      ), placed AS (
        SELECT name, type, task_id, value, row_number() OVER along AS place, ntile(${MAX_BARS}) OVER along AS bar
        FROM metrics JOIN names USING (name, type) WHERE tenant_id = $1 AND execution_id = $2
        WINDOW along AS (PARTITION BY name, type ORDER BY task_run, attempt, number)
      ), bars AS (
        SELECT name, type, bar, (array_agg(task_id ORDER BY place))[1] AS task_id, count(*),
          sum(value::text::numeric), min(value), max(value)
        FROM placed GROUP BY name, type, bar
      )
      SELECT name, type, sum(count)::int AS count, sum(sum)::text AS sum, min(min), max(max),
        json_agg(json_build_object('taskId', task_id, 'count', count, 'mean', sum / count) ORDER BY bar) AS bars
      FROM bars GROUP BY name, type ORDER BY name, type`;
    type Row = Omit<MetricSummary, "sum"> & { readonly sum: string };
    const rows = await query<Row>(this.on, text, [this.tenant, executionId, limit, ...after]);
    const finite = (value: number): number => Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));
    return toSlice(rows, (row) => ({ ...row, sum: finite(Number(row.sum)) }));
  }

  async list(executionId: string, limit: number, after: MetricPlace, name?: string): Promise<Slice<StoredMetric>> {
    const text = `SELECT task_run, attempt, number, task_id, name, type, value, tags, at FROM metrics
      WHERE tenant_id = $1 AND execution_id = $2 AND (task_run, attempt, number) > ($4, $5, $6)
        AND ($7::text IS NULL OR name = $7)
      ORDER BY task_run, attempt, number LIMIT $3`;
    const rows = await query<MetricRow>(this.on, text, [this.tenant, executionId, limit, ...after, name]);
    return toSlice(rows, ({ task_run, attempt, number, task_id, tags, at, ...metric }) => ({
      ...metric,
      executionId,
      taskId: task_id,
      place: [task_run, attempt, number],
      tags: JSON.parse(tags) as StoredMetric["tags"],
      at: at.getTime(),
    }));
  }
}

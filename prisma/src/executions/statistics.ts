import type { State } from "@millrace/core";
import { scopeConditions } from "../flow-scope.ts";
import type { FlowKey } from "../flows/flows.ts";
import { Parameters } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { EXECUTION_COLUMNS, type ExecutionRow, type StoredExecution, toListedExecution } from "./rows.ts";
import { testCondition } from "./test-condition.ts";

export interface StatisticsScope {
  /** This one and those below it. */
  readonly namespace?: string;
  /** Only these namespaces and those below them: what the caller may see. */
  readonly within?: readonly string[];
}

/** Ids sort by time, so a span of time is a span of ids, which an index has in order. */
export type IdSpan = readonly [from: string, below: string];

export interface Outcomes {
  readonly total: number;
  readonly succeeded: number;
  readonly warned: number;
  readonly failed: number;
  readonly stopped: number;
  readonly unfinished: number;
}

/** Durations are in milliseconds, and null where nothing ran to its end. */
export interface PeriodFigures extends Outcomes {
  readonly median: number | null;
  readonly p95: number | null;
}

export interface FlowFigures extends FlowKey {
  readonly total: number;
  readonly failed: number;
  readonly mean: number | null;
  readonly longest: number | null;
}

/** Those that are counted as each outcome. Any other state is that of an unfinished execution. */
const OUTCOME_STATES = {
  succeeded: ["SUCCESS"],
  warned: ["WARNING"],
  failed: ["FAILED"],
  stopped: ["KILLED", "CANCELLED", "RETRIED", "SKIPPED"],
} as const satisfies Record<string, readonly State[]>;

const isIn = (states: readonly State[]): string => `state IN (${states.map((state) => `'${state}'`).join(", ")})`;

const COUNTS = Object.entries(OUTCOME_STATES)
  .map(([name, states]) => `count(*) FILTER (WHERE ${isIn(states)})::int AS ${name}`)
  .join(", ");

// A row from a release without `ended_at` has its end only in the record, where it is the last key of that name. It is
// cut out as text, because PostgreSQL refuses some JSON that we store. A sealed record gives nothing.
const ENDED_AT = `coalesce(date_part('epoch', ended_at) * 1000,
  substring(left(split_part(record, '"endedAt":', -1), 16) FROM '^[0-9]+')::float8)`;

/** How long one took to be killed says nothing about its flow. */
const DURATION = `CASE WHEN ${isIn(["SUCCESS", "WARNING", "FAILED"])}
  THEN round(${ENDED_AT} - date_part('epoch', created_at) * 1000) END`;

/** Sums up a tenant's executions, test runs aside. Nothing is prepared, because the best plan depends on the span. */
export class Statistics {
  constructor(private readonly tenancy: Tenancy) {}

  /** One for each span, in their order. Each is read and sorted by itself, so no sort is of more than a span. */
  async byPeriod(scope: StatisticsScope, spans: readonly IdSpan[]): Promise<PeriodFigures[]> {
    const parameters = new Parameters();
    const periods = parameters.table("period", spans, {
      first: ["text", ([from]) => from],
      below: ["text", ([, below]) => below],
    });
    const text = `SELECT total, ${Object.keys(OUTCOME_STATES).join(", ")},
        total - ${Object.keys(OUTCOME_STATES).join(" - ")} AS unfinished, ranks[1] AS median, ranks[2] AS p95
      FROM ${periods}, LATERAL (
        SELECT count(*)::int AS total, ${COUNTS},
          percentile_cont(ARRAY[0.5, 0.95]) WITHIN GROUP (ORDER BY ${DURATION}) AS ranks
        FROM executions WHERE ${this.matching(parameters, scope)} AND id >= period.first AND id < period.below
      ) figures ORDER BY period.first COLLATE "C"`;
    return (await this.tenancy.on.query<PeriodFigures>(text, parameters.values)).rows;
  }

  /** The flows that failed most often, and those with the longest mean duration, `limit` of each, from one reading. */
  async leadingFlows(
    scope: StatisticsScope,
    span: IdSpan,
    limit: number,
  ): Promise<Record<"failing" | "slowest", FlowFigures[]>> {
    const parameters = new Parameters();
    const top = (list: string, figure: string, condition: string): string => `(
      SELECT '${list}' AS list, * FROM figures WHERE ${condition}
      ORDER BY ${figure} DESC, namespace, "flowId" LIMIT ${parameters.add(limit, "int")})`;
    const text = `WITH figures AS (
        SELECT namespace, flow_id AS "flowId", count(*)::int AS total,
          count(*) FILTER (WHERE state = 'FAILED')::int AS failed, avg(${DURATION}) AS mean, max(${DURATION}) AS longest
        FROM executions WHERE ${this.matching(parameters, scope, span)} GROUP BY namespace, flow_id
      ) ${top("failing", "failed", "failed > 0")} UNION ALL ${top("slowest", "mean", "mean IS NOT NULL")}`;
    const { rows } = await this.tenancy.on.query<FlowFigures & { list: string }>(text, parameters.values);
    return {
      failing: rows.filter(({ list }) => list === "failing"),
      slowest: rows.filter(({ list }) => list === "slowest"),
    };
  }

  /** Newest first. */
  async failures(scope: StatisticsScope, span: IdSpan, limit: number): Promise<StoredExecution[]> {
    const parameters = new Parameters();
    const text = `SELECT ${EXECUTION_COLUMNS} FROM executions WHERE ${this.matching(parameters, scope, span)}
      AND state = 'FAILED' ORDER BY id DESC LIMIT ${parameters.add(limit, "int")}`;
    const { rows } = await this.tenancy.on.query<ExecutionRow>(text, parameters.values);
    return rows.map((row) => toListedExecution(row, this.tenancy.seal));
  }

  /** However long ago they were started. */
  async unfinished(scope: StatisticsScope): Promise<Map<State, number>> {
    const parameters = new Parameters();
    const text = `SELECT state, count(*)::int FROM executions
      WHERE ${this.matching(parameters, scope)} AND NOT finished GROUP BY state`;
    const { rows } = await this.tenancy.on.query<{ state: State; count: number }>(text, parameters.values);
    return new Map(rows.map(({ state, count }) => [state, count]));
  }

  private matching(parameters: Parameters, { namespace, within }: StatisticsScope, span?: IdSpan): string {
    const where = [...scopeConditions(parameters, this.tenancy.tenant, { namespace, within }), testCondition(false)];
    if (span) where.push(`id >= ${parameters.add(span[0], "text")} AND id < ${parameters.add(span[1], "text")}`);
    return where.join(" AND ");
  }
}

import type { LogLevel, LogLine } from "@millrace/core";
import { type FlowScope, scopeConditions } from "../flow-scope.ts";
import { Parameters, query, type Queryable, type Slice, storable, timestamp, toSlice, withinBytes } from "../sql.ts";
import { lineConditions, type LineFilter } from "./log-filter.ts";
import { testCondition } from "./test-condition.ts";

export interface StoredLogLine extends LogLine {
  readonly executionId: string;
  /** From 1, with no gaps. */
  readonly number: number;
}

/** A stretch of one execution's log. Both ends are in it. */
export interface LogSpan {
  readonly executionId: string;
  readonly first: number;
  readonly last: number;
}

export type LogOrder = "oldest" | "newest";

export interface LogScope extends FlowScope {
  /** Only the executions of tests. By default they are left out. */
  readonly tests?: boolean;
  /** Executions that had fallen silent before this time count as having no lines. */
  readonly activeSince?: number;
}

export interface LoggedExecution {
  readonly id: string;
  readonly namespace: string;
  readonly flowId: string;
  readonly createdAt: Date;
  readonly lineCount: number;
}

interface LogRow {
  readonly number: number;
  readonly at: Date;
  readonly level: LogLevel;
  readonly task_run: number | null;
  readonly task_id: string | null;
  readonly attempt: number | null;
  readonly message: string;
}

/** Part of a statement whose `owner` is the execution's row, with its count already raised by these lines. */
export function insertLogLines(parameters: Parameters, lines: readonly LogLine[]): string {
  // A burst of lines has few times among them, and printing one is slow.
  const times = new Map(Array.from(new Set(lines.map(({ at }) => at)), (at) => [at, timestamp(at)]));
  const rows = parameters.table("line", [...lines.entries()], {
    from_end: ["int", ([index]) => lines.length - 1 - index],
    at: ["timestamptz", ([, line]) => times.get(line.at)],
    level: ["text", ([, line]) => line.level],
    task_run: ["int", ([, line]) => line.taskRun],
    task_id: ["text", ([, line]) => line.taskId],
    attempt: ["int", ([, line]) => line.attempt],
    message: ["text", ([, line]) => storable(line.message)],
  });
  return `INSERT INTO log_lines (tenant_id, execution_id, number, at, level, task_run, task_id, attempt, message)
    SELECT owner.tenant_id, owner.id, owner.log_count - from_end, at, level, task_run, task_id, attempt, message
    FROM owner, ${rows}`;
}

export class Logs {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** Lines that come after the execution has finished are dropped: by then, readers have been told that they have all. */
  async append(executionId: string, lines: readonly LogLine[]): Promise<void> {
    const parameters = new Parameters();
    const text = `WITH owner AS (
        UPDATE executions SET log_count = log_count + ${parameters.add(lines.length, "int")}
        WHERE tenant_id = ${parameters.add(this.tenant, "text")} AND id = ${parameters.add(executionId, "text")}
          AND NOT finished
        RETURNING tenant_id, id, log_count
      ) ${insertLogLines(parameters, lines)}`;
    await query(this.on, text, parameters.values);
  }

  async list(executionId: string, limit: number, after: number): Promise<Slice<StoredLogLine>> {
    const text = `SELECT number, at, level, task_run, task_id, attempt, message FROM log_lines
      WHERE tenant_id = $1 AND execution_id = $2 AND number > $3 ORDER BY number LIMIT $4`;
    const page = withinBytes(text, "number", "octet_length(message)");
    const rows = await query<LogRow>(this.on, page, [this.tenant, executionId, after, limit]);
    return toSlice(rows, (row) => toLogLine(executionId, row));
  }

  /** How many lines have been written, which is the number of the last. */
  async count(executionId: string): Promise<number> {
    const text = "SELECT log_count FROM executions WHERE tenant_id = $1 AND id = $2";
    return (await query<{ log_count: number }>(this.on, text, [this.tenant, executionId]))[0]?.log_count ?? 0;
  }

  /** The matching lines, span by span. Whatever plan PostgreSQL picks, the spans' lengths bound its work. */
  async read(
    spans: readonly LogSpan[],
    filter: LineFilter,
    order: LogOrder,
    limit: number,
  ): Promise<Slice<StoredLogLine>> {
    const parameters = new Parameters();
    const table = parameters.table("span", [...spans.entries()], {
      place: ["int", ([index]) => index],
      id: ["text", ([, span]) => span.executionId],
      low: ["int", ([, span]) => span.first],
      high: ["int", ([, span]) => span.last],
    });
    const conditions = [`tenant_id = ${parameters.add(this.tenant, "text")}`, ...lineConditions(parameters, filter)];
    const [byNumber, most] = [order === "newest" ? "number DESC" : "number", parameters.add(limit, "int")];
    const text = `SELECT place, line.* FROM ${table}, LATERAL (
        SELECT execution_id, number, at, level, task_run, task_id, attempt, message FROM log_lines
        WHERE execution_id = span.id AND number BETWEEN low AND high AND ${conditions.join(" AND ")}
        ORDER BY ${byNumber} LIMIT ${most}
      ) line ORDER BY place, ${byNumber} LIMIT ${most}`;
    // Not prepared: there is a statement for each mix of filters, and a plan made for a small table would be kept.
    const page = withinBytes(text, `place, ${byNumber}`, "octet_length(message)");
    const { rows } = await this.on.query<LogRow & { execution_id: string }>(page, parameters.values);
    return toSlice(rows, (row) => toLogLine(row.execution_id, row));
  }

  /** The executions whose ids sort before `below`, newest first. */
  async executions(scope: LogScope, below: string, limit: number): Promise<LoggedExecution[]> {
    const { namespace, flowId, within, activeSince } = scope;
    const parameters = new Parameters();
    const flows = { namespace: namespace || undefined, flowId: flowId || undefined, within };
    const conditions = [
      ...scopeConditions(parameters, this.tenant, flows),
      `id < ${parameters.add(below, "text")}`,
      testCondition(scope.tests ?? false),
    ];
    const lineCount =
      activeSince === undefined
        ? "log_count"
        : `CASE WHEN (SELECT at FROM log_lines WHERE execution_id = id AND number = log_count)
             < ${parameters.add(timestamp(activeSince), "timestamptz")} THEN 0 ELSE log_count END`;
    const select = `SELECT id, namespace, flow_id AS "flowId", created_at AS "createdAt", ${lineCount} AS "lineCount"
      FROM executions WHERE ${conditions.join(" AND ")} ORDER BY id DESC LIMIT ${parameters.add(limit, "int")}`;
    return (await this.on.query<LoggedExecution>(select, parameters.values)).rows;
  }

  /** The tasks that have run. It leaps through the index from one to the next, so a loop's turns cost nothing. */
  async taskIds(executionId: string): Promise<string[]> {
    const text = `WITH RECURSIVE task(id) AS (
        SELECT ''::text COLLATE "C" UNION ALL
        SELECT (SELECT task_id FROM task_runs WHERE execution_id = $2 AND task_id > task.id ORDER BY task_id LIMIT 1)
        FROM task WHERE id IS NOT NULL
      ) SELECT id FROM task WHERE id <> '' AND EXISTS (SELECT FROM executions WHERE tenant_id = $1 AND id = $2)`;
    return (await query<{ id: string }>(this.on, text, [this.tenant, executionId])).map(({ id }) => id);
  }

  /** The last lines that a task run logged, in order. */
  async lastOfTaskRun(executionId: string, taskRun: number, limit: number): Promise<StoredLogLine[]> {
    const text = `SELECT number, at, level, task_run, task_id, attempt, message FROM log_lines
      WHERE tenant_id = $1 AND execution_id = $2 AND task_run = $3 ORDER BY number DESC LIMIT $4`;
    const rows = await query<LogRow>(this.on, text, [this.tenant, executionId, taskRun, limit]);
    return rows.reverse().map((row) => toLogLine(executionId, row));
  }

  /** The first of an execution's ERROR lines. */
  async errors(executionId: string, limit: number): Promise<StoredLogLine[]> {
    const text = `SELECT number, at, level, task_run, task_id, attempt, message FROM log_lines
      WHERE tenant_id = $1 AND execution_id = $2 AND level = 'ERROR' ORDER BY number LIMIT $3`;
    const rows = await query<LogRow>(this.on, withinBytes(text, "number", "octet_length(message)"), [
      this.tenant,
      executionId,
      limit,
    ]);
    return rows.map((row) => toLogLine(executionId, row));
  }
}

function toLogLine(
  executionId: string,
  { number, at, level, task_run, task_id, attempt, message }: LogRow,
): StoredLogLine {
  return {
    executionId,
    number,
    level,
    message,
    at: at.getTime(),
    taskRun: task_run ?? undefined,
    taskId: task_id ?? undefined,
    attempt: attempt ?? undefined,
  };
}

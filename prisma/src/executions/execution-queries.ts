import { type Labels, printJson, type State, TEST_LABEL } from "@millrace/core";
import { type FlowScope, scopeConditions } from "../flow-scope.ts";
import type { FlowKey } from "../flows/flows.ts";
import type { Seal } from "../seal.ts";
import { Parameters, query, type Queryable, type Slice, timestamp, toSlice, withinBytes } from "../sql.ts";
import {
  EXECUTION_COLUMNS,
  type ExecutionRow,
  type StoredExecution,
  TASK_RUN_COLUMNS,
  type TaskRunRow,
  type StoredTaskRun,
  toExecution,
  toListedExecution,
  toTaskRun,
} from "./rows.ts";
import { findScheduled, type ScheduledBrief, statesOfTask } from "./scheduled.ts";
import { matchingTaskRuns, type TaskRunFilter } from "./task-run-filter.ts";
import { IS_TEST, testCondition } from "./test-condition.ts";

/** One end of a range of times. The id lies safely beyond it, and keeps the search to a part of the index. */
interface Bound {
  readonly time: number;
  readonly id: string;
}

export type ExecutionBrief = Pick<StoredExecution, "id" | "namespace" | "state" | "finished">;

export interface ExecutionFilter extends FlowScope {
  readonly ids?: readonly string[];
  /** When it was created. `to` is left out of the range. */
  readonly from?: Bound;
  readonly to?: Bound;
  readonly triggerId?: string;
  /** Part of the name, in any case. */
  readonly startedBy?: string;
  /** Only subflows, or none. */
  readonly subflows?: boolean;
  /** Only the executions of tests, or none. By default none, unless `ids`, `parentId` or `labels` names them. */
  readonly tests?: boolean;
  /** This very namespace, whatever the flow. */
  readonly exactNamespace?: string;
  /** This one and those below it, likewise. */
  readonly underNamespace?: string;
  /** The subflows of this execution. */
  readonly parentId?: string;
  readonly states?: readonly State[];
  /** It must have all of these. */
  readonly labels?: Labels;
}

export class ExecutionQueries {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
    private readonly seal: Seal,
  ) {}

  async find(id: string): Promise<StoredExecution | undefined> {
    return (await this.select("id = $2", [id]))[0];
  }

  /** As a list would show it, so also if the master key can't open it. */
  async findListed(id: string): Promise<StoredExecution | undefined> {
    return (await this.select("id = $2", [id], toListedExecution))[0];
  }

  async findByKey({ namespace, flowId }: FlowKey, key: string): Promise<StoredExecution | undefined> {
    return (await this.select("namespace = $2 AND flow_id = $3 AND idempotency_key = $4", [namespace, flowId, key]))[0];
  }

  /** The newest for this date of the flow's schedules or, with `previous`, for the latest date before it. */
  scheduled(flow: FlowKey, date: number, previous: boolean): Promise<ScheduledBrief | undefined> {
    return findScheduled(this.on, this.tenant, flow, date, previous);
  }

  taskStates(executionId: string, taskId: string): Promise<State[]> {
    return statesOfTask(this.on, this.tenant, executionId, taskId);
  }

  /** The newest execution of each of these flows that has one. */
  newestOf(flows: readonly FlowKey[]): Promise<StoredExecution[]> {
    return this.select(
      `id = ANY(ARRAY(
         SELECT (SELECT id FROM executions
                 WHERE tenant_id = $1 AND namespace = flow.namespace AND flow_id = flow.name AND NOT ${IS_TEST}
                 ORDER BY id DESC LIMIT 1)
         FROM unnest($2::text[], $3::text[]) AS flow(namespace, name)))`,
      [flows.map(({ namespace }) => namespace), flows.map(({ flowId }) => flowId)],
      toListedExecution,
    );
  }

  /** Newest first: ids sort by time. */
  async list(filter: ExecutionFilter, limit: number, after?: string, skip = 0): Promise<Slice<StoredExecution>> {
    const parameters = new Parameters();
    const text = `SELECT ${EXECUTION_COLUMNS} FROM executions WHERE ${this.matching(parameters, filter)}
      ${after === undefined ? "" : `AND id < ${parameters.add(after, "text")}`}
      ORDER BY id DESC LIMIT ${parameters.add(limit, "int")} OFFSET ${parameters.add(skip, "int")}`;
    // Not prepared: the best plan depends on the values.
    const page = withinBytes(
      text,
      "id DESC",
      "octet_length(record) + octet_length(inputs) + coalesce(octet_length(outputs), 0)",
    );
    return toSlice((await this.on.query<ExecutionRow>(page, parameters.values)).rows, (row) =>
      toListedExecution(row, this.seal),
    );
  }

  /** Newest first, without opening their records. */
  async briefs(filter: ExecutionFilter, limit: number): Promise<ExecutionBrief[]> {
    const parameters = new Parameters();
    const text = `SELECT id, namespace, state, finished FROM executions WHERE ${this.matching(parameters, filter)}
      ORDER BY id DESC LIMIT ${parameters.add(limit, "int")}`;
    return (await this.on.query<ExecutionBrief>(text, parameters.values)).rows;
  }

  async count(filter: ExecutionFilter): Promise<number> {
    const parameters = new Parameters();
    const count = (tests?: boolean): string =>
      `(SELECT count(*)::int FROM executions WHERE ${this.conditions(parameters, filter, tests)})`;
    const tests = testsWanted(filter);
    // Each of the two can be had from an index, where leaving tests out would read every row.
    const text = `SELECT ${tests === false ? `${count()} - ${count(true)}` : count(tests)} AS count`;
    return (await this.on.query<{ count: number }>(text, parameters.values)).rows[0]?.count ?? 0;
  }

  async taskRuns(
    executionId: string,
    limit: number,
    after: number,
    filter: TaskRunFilter = {},
  ): Promise<Slice<StoredTaskRun>> {
    const parameters = new Parameters();
    const text = `SELECT ${TASK_RUN_COLUMNS} FROM task_runs
      WHERE ${matchingTaskRuns(parameters, this.tenant, executionId, filter)} AND number > ${parameters.add(after, "int")}
      ORDER BY number LIMIT ${parameters.add(limit, "int")}`;
    const page = withinBytes(text, "number", "octet_length(record) + coalesce(octet_length(outputs), 0)");
    return toSlice((await this.on.query<TaskRunRow>(page, parameters.values)).rows, (row) => toTaskRun(row, this.seal));
  }

  async countTaskRuns(executionId: string, filter: TaskRunFilter): Promise<number> {
    const parameters = new Parameters();
    const text = `SELECT count(*)::int FROM task_runs WHERE ${matchingTaskRuns(parameters, this.tenant, executionId, filter)}`;
    return (await this.on.query<{ count: number }>(text, parameters.values)).rows[0]?.count ?? 0;
  }

  /** At most two: enough to tell one from several. */
  async pausedTaskRuns(executionId: string, number?: number): Promise<StoredTaskRun[]> {
    const text = `SELECT ${TASK_RUN_COLUMNS} FROM task_runs WHERE tenant_id = $1 AND execution_id = $2 AND state = 'PAUSED'
      AND number BETWEEN coalesce($3, 0) AND coalesce($3, 2147483647) ORDER BY number LIMIT 2`;
    return (await query<TaskRunRow>(this.on, text, [this.tenant, executionId, number])).map((row) =>
      toTaskRun(row, this.seal),
    );
  }

  /** The ids of the unfinished subflows that this range of an execution's task runs started. */
  async runningChildren(parentId: string, from: number, to: number): Promise<string[]> {
    const text =
      "SELECT id FROM executions WHERE tenant_id = $1 AND parent_id = $2 AND parent_task_run BETWEEN $3 AND $4 AND NOT finished";
    return (await query<{ id: string }>(this.on, text, [this.tenant, parentId, from, to])).map(({ id }) => id);
  }

  private async select(condition: string, values: readonly unknown[], read = toExecution): Promise<StoredExecution[]> {
    const text = `SELECT ${EXECUTION_COLUMNS} FROM executions WHERE tenant_id = $1 AND ${condition}`;
    return (await query<ExecutionRow>(this.on, text, [this.tenant, ...values])).map((row) => read(row, this.seal));
  }

  private matching(parameters: Parameters, filter: ExecutionFilter): string {
    return this.conditions(parameters, filter, testsWanted(filter));
  }

  private conditions(parameters: Parameters, filter: ExecutionFilter, tests?: boolean): string {
    const { exactNamespace, underNamespace, parentId, states, labels } = filter;
    const conditions = scopeConditions(parameters, this.tenant, filter);
    if (exactNamespace !== undefined) conditions.push(`namespace = ${parameters.add(exactNamespace, "text")}`);
    if (underNamespace !== undefined) conditions.push(parameters.under([underNamespace]));
    if (parentId !== undefined) conditions.push(`parent_id = ${parameters.add(parentId, "text")}`);
    if (states?.length) conditions.push(`state = ANY(${parameters.add(states, "text[]")})`);
    if (labels?.size) conditions.push(`labels @> ${parameters.add(printJson(labels), "jsonb")}`);
    const { ids, from, to, triggerId, startedBy, subflows } = filter;
    const beyond = (sign: string, { time, id }: Bound): string =>
      `created_at ${sign} ${parameters.add(timestamp(time), "timestamptz")} AND id ${sign} ${parameters.add(id, "text")}`;
    if (ids) conditions.push(`id = ANY(${parameters.add(ids, "text[]")})`);
    if (from) conditions.push(beyond(">=", from));
    if (to) conditions.push(beyond("<", to));
    if (triggerId !== undefined) conditions.push(`trigger_id = ${parameters.add(triggerId, "text")}`);
    if (startedBy !== undefined)
      conditions.push(`strpos(lower(started_by), lower(${parameters.add(startedBy, "text")})) > 0`);
    if (subflows !== undefined) conditions.push(`parent_id IS ${subflows ? "NOT NULL" : "NULL"}`);
    if (tests !== undefined) conditions.push(testCondition(tests));
    return conditions.join(" AND ");
  }
}

/** Undefined for both tests and the rest. */
function testsWanted({ tests, ids, parentId, labels }: ExecutionFilter): boolean | undefined {
  return tests ?? (ids || parentId !== undefined || labels?.has(TEST_LABEL) ? undefined : false);
}

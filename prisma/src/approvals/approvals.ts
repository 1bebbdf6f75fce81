import type { ApprovalChange, ApprovalKey, ApprovalStatus } from "@millrace/core";
import { scopeConditions } from "../flow-scope.ts";
import { Parameters, query, type Queryable, type Slice, timestamp, toSlice, withinBytes } from "../sql.ts";

export interface StoredApproval extends ApprovalKey, Readonly<ApprovalChange["approval"]> {
  readonly namespace: string;
  readonly flowId: string;
  readonly taskId: string;
  readonly startedBy?: string;
  /** The names of those who may not answer: they have, or they started the execution. */
  readonly barred: readonly string[];
  /** Why its messages in Slack are not up to date. */
  readonly slackProblem?: string;
}

/** All that an approval may know a member by. */
export interface Approver {
  readonly email: string;
  readonly groups: readonly string[];
  /** What `startedBy` says of them, from each door. */
  readonly names: readonly string[];
}

export interface ApprovalFilter {
  readonly statuses?: readonly ApprovalStatus[];
  /** This one and those below it. */
  readonly namespace?: string;
  readonly executionId?: string;
  readonly taskRun?: number;
  /** Only those that are open to this person, permissions aside. */
  readonly openTo?: Approver;
  /** Only these namespaces and those below them. */
  readonly within?: readonly string[];
}

type Row = Omit<StoredApproval, "startedBy" | "slackProblem"> &
  Record<"startedBy" | "slackProblem", string | null> & { record: string };

const SELECT = `SELECT execution_id AS "executionId", task_run AS "taskRun", attempt, namespace, flow_id AS "flowId",
    task_id AS "taskId", started_by AS "startedBy", status, barred, record, asked_at, problem AS "slackProblem"
  FROM approvals LEFT JOIN slack_notices USING (tenant_id, execution_id, task_run, attempt)`;
const ORDER = 'asked_at DESC, "executionId" DESC, "taskRun" DESC, attempt DESC';

export class Approvals {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  async find({ executionId, taskRun, attempt }: ApprovalKey): Promise<StoredApproval | undefined> {
    const text = `${SELECT} WHERE tenant_id = $1 AND execution_id = $2 AND task_run = $3 AND attempt = $4`;
    return (await query<Row>(this.on, text, [this.tenant, executionId, taskRun, attempt])).map(toApproval)[0];
  }

  /** Newest first. */
  async list(
    filter: ApprovalFilter,
    limit: number,
    after?: ApprovalKey & { readonly askedAt: number },
  ): Promise<Slice<StoredApproval>> {
    const parameters = new Parameters();
    const where = this.conditions(parameters, filter);
    if (after) {
      const [at, id] = [
        parameters.add(timestamp(after.askedAt), "timestamptz"),
        parameters.add(after.executionId, "text"),
      ];
      const rest = `${parameters.add(after.taskRun, "int")}, ${parameters.add(after.attempt, "int")}`;
      where.push(`(asked_at, execution_id, task_run, attempt) < (${at}, ${id}, ${rest})`);
    }
    const text = `${SELECT} WHERE ${where.join(" AND ")} ORDER BY ${ORDER} LIMIT ${parameters.add(limit, "int")}`;
    const { rows } = await this.on.query<Row>(withinBytes(text, ORDER, "octet_length(record)"), parameters.values);
    return toSlice(rows, toApproval);
  }

  async count(filter: ApprovalFilter): Promise<number> {
    const parameters = new Parameters();
    const text = `SELECT count(*)::int FROM approvals WHERE ${this.conditions(parameters, filter).join(" AND ")}`;
    return (await this.on.query<{ count: number }>(text, parameters.values)).rows[0]?.count ?? 0;
  }

  /** It changes when one is asked for, is voted on or ends, and costs only as much as there are waiting. */
  async mark(within?: readonly string[]): Promise<string> {
    const parameters = new Parameters();
    const where = this.conditions(parameters, { within }).join(" AND ");
    const text = `SELECT concat_ws(' ', count(*), sum(cardinality(barred)), (SELECT max(asked_at) FROM approvals WHERE ${where})) AS mark
      FROM approvals WHERE ${where} AND status = 'WAITING'`;
    return (await query<{ mark: string }>(this.on, text, parameters.values))[0]?.mark ?? "";
  }

  /** One of these executions in which someone has answered a pause, itself or in a subflow at any depth. */
  async answeredIn(executionIds: readonly string[]): Promise<string | undefined> {
    const text = `WITH RECURSIVE family AS (
        SELECT id AS root, id FROM executions WHERE tenant_id = $1 AND id = ANY($2)
        UNION SELECT root, child.id FROM family JOIN executions child ON child.parent_id = family.id
      ) SELECT root FROM family JOIN approvals ON execution_id = id WHERE status IN ('APPROVED', 'DENIED') LIMIT 1`;
    return (await query<{ root: string }>(this.on, text, [this.tenant, executionIds]))[0]?.root;
  }

  async approver(userId: string, email: string): Promise<Approver> {
    const text = `SELECT ARRAY(SELECT group_id FROM group_members WHERE tenant_id = $1 AND user_id = $2) AS groups,
      ARRAY(SELECT 'slack:' || unnest(slack_user_ids) FROM memberships WHERE tenant_id = $1 AND user_id = $2) AS names`;
    const [row] = await query<Omit<Approver, "email">>(this.on, text, [this.tenant, userId]);
    return { email, groups: row?.groups ?? [], names: [email, ...(row?.names ?? [])] };
  }

  /** Those of these emails and group ids that the tenant has. */
  async assignees(users: readonly string[], groups: readonly string[]): Promise<string[]> {
    const text = `SELECT email AS name FROM memberships JOIN users ON users.id = user_id WHERE tenant_id = $1 AND email = ANY($2)
      UNION ALL SELECT id FROM groups WHERE tenant_id = $1 AND id = ANY($3)`;
    const storable = (names: readonly string[]): string[] => names.filter((name) => !name.includes("\0"));
    const rows = await query<{ name: string }>(this.on, text, [this.tenant, storable(users), storable(groups)]);
    return rows.map(({ name }) => name);
  }

  private conditions(parameters: Parameters, filter: ApprovalFilter): string[] {
    const { statuses, namespace, executionId, taskRun, openTo, within } = filter;
    const list = (values: readonly string[]): string => parameters.add(values, "text[]");
    const where = scopeConditions(parameters, this.tenant, { namespace, within });
    if (statuses?.length) where.push(`status = ANY(${list(statuses)})`);
    if (executionId !== undefined) where.push(`execution_id = ${parameters.add(executionId, "text")}`);
    if (taskRun !== undefined) where.push(`task_run = ${parameters.add(taskRun, "int")}`);
    if (openTo) {
      const isAssigned = `(assignees = '{}' OR assignees && ${list([openTo.email, ...openTo.groups])})`;
      where.push("status = 'WAITING'", isAssigned, `NOT barred && ${list(openTo.names)}`);
    }
    return where;
  }
}

function toApproval(row: Row): StoredApproval {
  const { executionId, taskRun, attempt, namespace, flowId, taskId, status, barred } = row;
  return {
    ...(JSON.parse(row.record) as ApprovalChange["approval"]),
    ...{ executionId, taskRun, attempt, namespace, flowId, taskId, status, barred },
    startedBy: row.startedBy ?? undefined,
    slackProblem: row.slackProblem ?? undefined,
  };
}

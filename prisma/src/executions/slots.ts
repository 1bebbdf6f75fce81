import type { FlowKey } from "../flows/flows.ts";
import { lockName } from "../locks.ts";
import { inTransaction, query, type Queryable } from "../sql.ts";
import { shortHash } from "./rows.ts";

export interface Grant {
  readonly executionId: string;
  readonly taskRun: number;
  readonly serial: number;
}

export interface Pool {
  readonly name: string;
  readonly slots: number;
}

const IN_GROUP = "tenant_id = $1 AND group_key = $2";

export class Slots {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /**
   * Gives out the free slots of a group by priority, and then to those that have waited longest. One that needs more than
   * are free holds up the rest, or it might never get them. Returns all whose holders have yet to hear.
   */
  balance(group: string, limit: number): Promise<Grant[]> {
    return this.balanceByKey(shortHash(group), limit);
  }

  /** The same for each group in which an execution of this flow is waiting. */
  async balanceFlow({ namespace, flowId }: FlowKey, limit: number): Promise<Grant[]> {
    const groups = await query<{ group_key: string }>(
      this.on,
      `SELECT DISTINCT group_key FROM slots JOIN executions ON id = execution_id
       WHERE slots.tenant_id = $1 AND task_run = 0 AND NOT held AND namespace = $2 AND flow_id = $3`,
      [this.tenant, namespace, flowId],
    );
    const grants: Grant[][] = [];
    for (const { group_key } of groups) grants.push(await this.balanceByKey(group_key, limit));
    return grants.flat();
  }

  private balanceByKey(groupKey: string, limit: number): Promise<Grant[]> {
    const key = [this.tenant, groupKey];
    return inTransaction(this.on, async (client) => {
      await lockName(client, "slotGroup", this.tenant + groupKey);
      // A row that is locked is being given back, and its step will call for another balance.
      await query(
        client,
        `WITH room AS (
           SELECT greatest(0, $3::bigint - coalesce(sum(weight), 0)) AS free FROM slots WHERE ${IN_GROUP} AND held
         ), front AS MATERIALIZED (
           SELECT execution_id, task_run, weight, priority, position FROM slots
           WHERE ${IN_GROUP} AND NOT held AND weight <= $3::bigint ORDER BY priority DESC, position
           LIMIT (SELECT free FROM room) FOR UPDATE SKIP LOCKED
         ), next AS (SELECT execution_id, task_run, sum(weight) OVER (ORDER BY priority DESC, position) AS needed FROM front)
         UPDATE slots SET held = true FROM next, room
         WHERE (slots.execution_id, slots.task_run) = (next.execution_id, next.task_run) AND needed <= free`,
        [...key, Math.min(limit, Number.MAX_SAFE_INTEGER)],
      );
      return query<Grant>(
        client,
        `SELECT execution_id AS "executionId", task_run AS "taskRun", serial FROM slots
         WHERE ${IN_GROUP} AND held AND NOT granted ORDER BY priority DESC, position`,
        key,
      );
    });
  }

  async usage(group: string): Promise<{ held: number; waiting: number }> {
    const [row] = await query<{ held: number; waiting: number }>(
      this.on,
      `SELECT coalesce(sum(weight) FILTER (WHERE held), 0)::int AS held, count(*) FILTER (WHERE NOT held)::int AS waiting FROM slots WHERE ${IN_GROUP}`,
      [this.tenant, shortHash(group)],
    );
    return row ?? { held: 0, waiting: 0 };
  }

  /** By name: all of them, or the one that is asked for. */
  pools(name?: string): Promise<Pool[]> {
    const text = "SELECT name, slots FROM pools WHERE tenant_id = $1 AND ($2::text IS NULL OR name = $2) ORDER BY name";
    return query<Pool>(this.on, text, [this.tenant, name]);
  }

  async setPool({ name, slots }: Pool): Promise<void> {
    const text =
      "INSERT INTO pools VALUES ($1, $2, $3) ON CONFLICT (tenant_id, name) DO UPDATE SET slots = excluded.slots";
    await query(this.on, text, [this.tenant, name, slots]);
  }
}

import { BACKFILL_LABEL, type TriggerKind } from "@millrace/core";
import { type FlowScope, scopeConditions } from "../flow-scope.ts";
import type { FlowKey } from "../flows/flows.ts";
import { Parameters, query, storable, timeAs, timestamp } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { IS_KEY, keyOf, type StoredTrigger, TRIGGER_COLUMNS, type TriggerKey, wake } from "./rows.ts";

export interface DeclaredTrigger extends Pick<StoredTrigger, "triggerId" | "type" | "kind" | "handle" | "disabled"> {
  readonly stopAfter: readonly string[];
  readonly fingerprint?: string;
}

export interface TriggerFilter extends FlowScope {
  readonly kinds?: readonly TriggerKind[];
  readonly hasProblem?: boolean;
}

export interface Standing {
  readonly isOn: boolean;
  readonly activeSince: number;
  readonly waitingFor: string | null;
}

export class Triggers {
  constructor(private readonly tenancy: Tenancy) {}

  /** One that keeps its id and its type keeps what it remembers, and stays off if it was turned off. */
  async replace({ namespace, flowId }: FlowKey, triggers: readonly DeclaredTrigger[], now: number): Promise<void> {
    const { on, tenant } = this.tenancy;
    const flow = "tenant_id = $1 AND namespace = $2 AND flow_id = $3";
    const kept = triggers.map(({ triggerId, type }) => `${triggerId} ${type}`);
    await query(on, `DELETE FROM triggers WHERE ${flow} AND trigger_id || ' ' || type <> ALL($4)`, [
      tenant,
      namespace,
      flowId,
      kept,
    ]);
    if (triggers.length === 0) return;
    // Two of them may be trading handles.
    await this.releaseHandles({ namespace, flowId });
    await query(
      on,
      `INSERT INTO triggers (tenant_id, namespace, flow_id, trigger_id, type, kind, handle, disabled, stop_after, fingerprint,
         active_since)
       SELECT $1, $2, $3, declared.*, $5 FROM jsonb_to_recordset($4)
         AS declared("triggerId" text, type text, kind text, handle text, disabled boolean, "stopAfter" text[], fingerprint text)
       ON CONFLICT (tenant_id, namespace, flow_id, trigger_id) DO UPDATE
       SET handle = excluded.handle, disabled = excluded.disabled, stop_after = excluded.stop_after, problem = NULL,
         problem_at = NULL, fingerprint = excluded.fingerprint, active_since = CASE
           WHEN triggers.disabled OR triggers.fingerprint <> excluded.fingerprint THEN $5 ELSE triggers.active_since END`,
      [tenant, namespace, flowId, JSON.stringify(triggers), timestamp(now)],
    );
    await query(on, `UPDATE triggers SET ${wake("$4")} WHERE ${flow}`, [tenant, namespace, flowId, timestamp(now)]);
  }

  /** For a transaction that goes on to replace the flow's triggers. */
  async releaseHandles({ namespace, flowId }: FlowKey): Promise<void> {
    const text = `UPDATE triggers SET handle = NULL
      WHERE tenant_id = $1 AND namespace = $2 AND flow_id = $3 AND handle IS NOT NULL`;
    await query(this.tenancy.on, text, [this.tenancy.tenant, namespace, flowId]);
  }

  /** For when the plugin defaults of a namespace have changed. */
  async wakeUnder(namespace: string, now: number): Promise<void> {
    const text = `UPDATE triggers SET ${wake("$3")} WHERE tenant_id = $1 AND starts_with(namespace || '.', $2 || '.')`;
    await query(this.tenancy.on, text, [this.tenancy.tenant, namespace, timestamp(now)]);
  }

  async find(key: TriggerKey): Promise<StoredTrigger | undefined> {
    return (await this.select(IS_KEY, keyOf(this.tenancy.tenant, key)))[0];
  }

  async byHandle(kind: TriggerKind, handle: string): Promise<StoredTrigger | undefined> {
    return (await this.select("tenant_id = $1 AND kind = $2 AND handle = $3", [this.tenancy.tenant, kind, handle]))[0];
  }

  /** By handle. */
  withHandles(kind: TriggerKind): Promise<StoredTrigger[]> {
    return this.select("tenant_id = $1 AND kind = $2 AND handle IS NOT NULL ORDER BY handle", [
      this.tenancy.tenant,
      kind,
    ]);
  }

  /** By namespace, flow and id. With no limit, all of them. */
  list(filter: TriggerFilter, limit?: number, after?: TriggerKey): Promise<StoredTrigger[]> {
    const parameters = new Parameters();
    const where = this.conditions(parameters, filter);
    const from = after && [after.namespace, after.flowId, after.triggerId].map((part) => parameters.add(part, "text"));
    if (from) where.push(`(namespace, flow_id, trigger_id) > (${from.join(", ")})`);
    const rest = `ORDER BY namespace, flow_id, trigger_id LIMIT ${parameters.add(limit, "int")}`;
    return this.select(`${where.join(" AND ")} ${rest}`, parameters.values);
  }

  /** Those that are on and wait for a time, in the order in which a scheduler will look at them. */
  dueFirst(filter: TriggerFilter, limit: number): Promise<StoredTrigger[]> {
    const parameters = new Parameters();
    const where = [
      ...this.conditions(parameters, filter),
      "stopped_by IS NULL AND NOT disabled AND due_at IS NOT NULL",
    ];
    const rest = `ORDER BY due_at, namespace, flow_id, trigger_id LIMIT ${parameters.add(limit, "int")}`;
    return this.select(`${where.join(" AND ")} ${rest}`, parameters.values);
  }

  async count(filter: TriggerFilter): Promise<number> {
    const parameters = new Parameters();
    const text = `SELECT count(*)::int FROM triggers WHERE ${this.conditions(parameters, filter).join(" AND ")}`;
    return (await query<{ count: number }>(this.tenancy.on, text, parameters.values))[0]?.count ?? 0;
  }

  /** With no `stoppedBy` it is turned on, and `activeSince` says from when. */
  async switch(key: TriggerKey, to: { stoppedBy: string | null; activeSince: number }, now: number): Promise<void> {
    const text = `UPDATE triggers SET stopped_by = $5, active_since = $6, ${wake("$7")} WHERE ${IS_KEY}`;
    const values = [to.stoppedBy, timestamp(to.activeSince), timestamp(now)];
    await query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), ...values]);
  }

  /** Makes it as good as new. Its holder loses it, and so can't write back what it remembered. */
  async forget(key: TriggerKey, now: number): Promise<void> {
    const text = `UPDATE triggers SET memory = NULL, holder = NULL, held_until = NULL, problem = NULL, problem_at = NULL,
      version = version + 1, due_at = $5 WHERE ${IS_KEY}`;
    await query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), timestamp(now)]);
  }

  /** Null clears it. The text must have been masked. */
  async noteProblem(key: TriggerKey, problem: string | null, now: number): Promise<void> {
    const values = problem === null ? [null, null] : [storable(problem), timestamp(now)];
    const text = `UPDATE triggers SET problem = $5, problem_at = $6 WHERE ${IS_KEY}`;
    await query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), ...values]);
  }

  /** Whether an execution that it started has not finished. */
  async isBusy(key: TriggerKey): Promise<boolean> {
    const text = `SELECT FROM executions WHERE ${IS_KEY} AND trigger_id IS NOT NULL AND NOT finished LIMIT 1`;
    return (await query(this.tenancy.on, text, keyOf(this.tenancy.tenant, key))).length > 0;
  }

  /** Whether at least this many of the executions that it started have yet to begin. */
  async hasWaiting(key: TriggerKey, count: number): Promise<boolean> {
    const text = `SELECT FROM executions WHERE ${IS_KEY} AND trigger_id IS NOT NULL AND NOT finished
      AND state IN ('CREATED', 'QUEUED') OFFSET $5 LIMIT 1`;
    return (await query(this.tenancy.on, text, [...keyOf(this.tenancy.tenant, key), count - 1])).length > 0;
  }

  /** Its switch, and an unfinished execution that it started outside any backfill, as they were at one moment. */
  async standing(key: TriggerKey): Promise<Standing | undefined> {
    const text = `SELECT stopped_by IS NULL AND NOT disabled AS "isOn", ${timeAs("active_since", "activeSince")}, (
        SELECT id FROM executions WHERE ${IS_KEY} AND trigger_id IS NOT NULL AND NOT finished
          AND NOT labels ? '${BACKFILL_LABEL}' LIMIT 1
      ) AS "waitingFor" FROM triggers WHERE ${IS_KEY}`;
    return (await query<Standing>(this.tenancy.on, text, keyOf(this.tenancy.tenant, key)))[0];
  }

  /** What its kind last gave to be remembered, as plain JSON. */
  recall({ memory }: StoredTrigger): unknown {
    return memory === null ? undefined : JSON.parse(this.tenancy.seal.open(memory));
  }

  private select(condition: string, values: readonly unknown[]): Promise<StoredTrigger[]> {
    return query(this.tenancy.on, `SELECT ${TRIGGER_COLUMNS} FROM triggers WHERE ${condition}`, values);
  }

  private conditions(parameters: Parameters, { kinds, hasProblem, ...scope }: TriggerFilter): string[] {
    const where = scopeConditions(parameters, this.tenancy.tenant, scope);
    if (kinds?.length) where.push(`kind = ANY(${parameters.add(kinds, "text[]")})`);
    if (hasProblem !== undefined) where.push(`problem IS ${hasProblem ? "NOT NULL" : "NULL"}`);
    return where;
  }
}

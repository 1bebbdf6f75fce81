import type { DataMap, Labels, State } from "@millrace/core";
import type { Writing } from "../executions/commit-parts.ts";
import { parseData } from "../executions/rows.ts";
import type { FlowKey } from "../flows/flows.ts";
import { Parameters, query, timeAs, timestamp } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import type { TriggerKey } from "./rows.ts";
import type { ChangeHold } from "./state-change-holds.ts";

export interface StateChange extends FlowKey {
  readonly position: string;
  readonly executionId: string;
  readonly version: number;
  readonly states: readonly State[];
  readonly at: number;
}

export interface ChangeDetails {
  readonly labels: Labels;
  readonly outputs?: DataMap;
  readonly firstFailedTaskId?: string;
  readonly lastTaskId?: string;
}

export interface Settlement {
  /** Every change of the batch up to this position has been dealt with. */
  readonly through: string;
  /** What these triggers are to remember from now on. */
  readonly memories: readonly (TriggerKey & { readonly memory: unknown })[];
}

/**
 * Part of a step's commit. For a tenant with no flow trigger that is on, it is one probe of an index. With a plain EXISTS,
 * PostgreSQL may scan the table instead, in the hope of an early match.
 */
export function writeStateChange({ parameters, changes }: Writing): string {
  const states = parameters.add(changes.statesEntered, "text[]");
  return `INSERT INTO state_changes (tenant_id, execution_id, namespace, flow_id, version, states, at, labels, outputs)
    SELECT tenant_id, id, owner_namespace, owner_flow, owner_version, ${states},
      ${parameters.add(timestamp(changes.at), "timestamptz")}, owner_labels, owner_outputs
    FROM owner WHERE tenant_id = (
      SELECT tenant_id FROM triggers WHERE tenant_id >= owner.tenant_id AND kind = 'flow' AND NOT disabled AND stopped_by IS NULL
      ORDER BY tenant_id LIMIT 1
    ) RETURNING 1`;
}

/** One tenant's state changes, for the scheduler that holds them. */
export class StateChanges {
  constructor(private readonly tenancy: Tenancy) {}

  /** Oldest first. */
  of({ batch }: ChangeHold): Promise<StateChange[]> {
    const text = `SELECT position, execution_id AS "executionId", namespace, flow_id AS "flowId", version, states,
        ${timeAs("at", "at")}
      FROM state_changes WHERE tenant_id = $1 AND position = ANY($2) ORDER BY position`;
    return query(this.tenancy.on, text, [this.tenancy.tenant, batch]);
  }

  /** Undefined if another holder has dealt with it meanwhile. */
  async details({ position }: StateChange): Promise<ChangeDetails | undefined> {
    const runs = "SELECT task_id FROM task_runs WHERE execution_id = change.execution_id";
    const text = `SELECT labels, outputs, (${runs} AND state = 'FAILED' ORDER BY number LIMIT 1) AS failed,
        (${runs} ORDER BY number DESC LIMIT 1) AS last
      FROM state_changes change WHERE tenant_id = $1 AND position = $2`;
    type Row = { labels: Record<string, string> } & Record<"outputs" | "failed" | "last", string | null>;
    const [row] = await query<Row>(this.tenancy.on, text, [this.tenancy.tenant, position]);
    return (
      row && {
        labels: new Map(Object.entries(row.labels)),
        outputs: parseData(row.outputs, this.tenancy.seal),
        firstFailedTaskId: row.failed ?? undefined,
        lastTaskId: row.last ?? undefined,
      }
    );
  }

  /** Removes changes and stores what came of them, all or nothing. False if the hold is lost. */
  async settle({ holder, batch }: ChangeHold, { through, memories }: Settlement): Promise<boolean> {
    const { on, tenant, seal } = this.tenancy;
    const parameters = new Parameters();
    parameters.values.push(tenant, holder, through, batch);
    const kept = parameters.table("kept", memories, {
      namespace: ["text", ({ namespace }) => namespace],
      flow_id: ["text", ({ flowId }) => flowId],
      trigger_id: ["text", ({ triggerId }) => triggerId],
      memory: ["text", ({ memory }) => seal.close(JSON.stringify(memory))],
    });
    const text = `WITH held AS (
        UPDATE state_change_holds SET tries = 0, batch = ARRAY(SELECT one FROM unnest(batch) one WHERE one > $3::bigint)
        WHERE tenant_id = $1 AND holder = $2 RETURNING 1
      ), gone AS (
        DELETE FROM state_changes USING held WHERE tenant_id = $1 AND position = ANY($4::bigint[]) AND position <= $3
      ), remembered AS (
        UPDATE triggers SET memory = kept.memory FROM held, ${kept} WHERE tenant_id = $1 AND kind = 'flow'
          AND (triggers.namespace, triggers.flow_id, triggers.trigger_id) = (kept.namespace, kept.flow_id, kept.trigger_id)
      ) SELECT FROM held`;
    return (await query(on, text, parameters.values)).length > 0;
  }
}

import type { TriggerKind } from "@millrace/core";
import type { FlowKey } from "../flows/flows.ts";
import { timeAs } from "../sql.ts";

export interface TriggerKey extends FlowKey {
  readonly triggerId: string;
}

/** The schema says what each field means. Times are in milliseconds. */
export interface StoredTrigger extends TriggerKey {
  readonly tenant: string;
  readonly type: string;
  readonly kind: TriggerKind;
  readonly handle: string | null;
  readonly disabled: boolean;
  readonly stoppedBy: string | null;
  readonly activeSince: number;
  readonly version: number;
  readonly dueAt: number | null;
  readonly heldUntil: number | null;
  /** Sealed. `Triggers.recall` opens it. */
  readonly memory: string | null;
  readonly lastFiredAt: number | null;
  readonly lastExecutionId: string | null;
  readonly problem: string | null;
  readonly problemAt: number | null;
}

export const TRIGGER_COLUMNS = `tenant_id AS tenant, namespace, flow_id AS "flowId", trigger_id AS "triggerId", type, kind,
  handle, disabled, stopped_by AS "stoppedBy", version, memory, last_execution_id AS "lastExecutionId", problem,
  ${timeAs("active_since", "activeSince")}, ${timeAs("due_at", "dueAt")}, ${timeAs("held_until", "heldUntil")},
  ${timeAs("last_fired_at", "lastFiredAt")}, ${timeAs("problem_at", "problemAt")}`;

/** For statements whose first four values are `keyOf`. */
export const IS_KEY = "tenant_id = $1 AND namespace = $2 AND flow_id = $3 AND trigger_id = $4";

export function keyOf(tenant: string, { namespace, flowId, triggerId }: TriggerKey): string[] {
  return [tenant, namespace, flowId, triggerId];
}

/** Assignments that make a scheduler look at a trigger as soon as nobody holds it, and tell its holder. */
export function wake(now: string): string {
  return `version = triggers.version + 1,
    due_at = CASE WHEN triggers.kind IN ('schedule', 'polling', 'realtime') THEN greatest(${now}, triggers.held_until) END`;
}

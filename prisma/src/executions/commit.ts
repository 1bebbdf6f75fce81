import {
  type Changes,
  concernsFlowTriggers,
  type Effect,
  ENGINE_VERSION,
  movesCheckpoints,
  printJson,
} from "@millrace/core";
import type { AuditEvent } from "../audit/entry.ts";
import { moveCheckpoints } from "../checkpoints/write.ts";
import { optionalTimestamp, Parameters, query, timestamp } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { writeStateChange } from "../triggers/state-changes.ts";
import { writeParts, type Writing } from "./commit-parts.ts";
import { executionRecord, printData } from "./rows.ts";

/** What the parts can read of the execution's row. Some are renamed, so as not to clash with their own columns. */
const OWNER = `tenant_id, id, log_count, started_by, namespace AS owner_namespace, flow_id AS owner_flow,
  version AS owner_version, labels AS owner_labels, outputs AS owner_outputs`;

export interface CommitOptions {
  /** For the audit log: what people asked of this step. */
  readonly audit?: readonly AuditEvent[];
  /** When the sweeper should first take up each effect. */
  readonly deliverAt: (effect: Effect) => number;
  /** Called if it left a change of state for flow triggers to hear of. */
  readonly onStateChange?: () => void;
  /** Given with an execution's first step, which creates it. */
  readonly start?: { readonly startedBy?: string; readonly idempotencyKey?: string };
}

/**
 * Stores a step as one statement, so in one transaction and one round trip. Every part hangs on the execution's own
 * row: if another step got there first, or the idempotency key is taken, nothing is written and this gives false.
 */
export async function commit(
  { on, tenant, seal }: Tenancy,
  changes: Changes,
  options: CommitOptions,
): Promise<boolean> {
  const parameters = new Parameters();
  const protect = (text: string | null): string | null =>
    text !== null && changes.execution.secrets.length > 0 ? seal.close(text) : text;
  const writing = { parameters, changes, protect, deliverAt: options.deliverAt, audit: options.audit ?? [] };
  const isNews = concernsFlowTriggers(changes);
  const text = `WITH owner AS (${writeExecution(writing, tenant, options.start)} RETURNING ${OWNER})
    ${writeParts(writing)
      .map((part, index) => `, part_${index} AS (${part})`)
      .join("")}
    ${movesCheckpoints(changes) ? `, ${moveCheckpoints(writing)}` : ""}
    ${isNews ? `, news AS (${writeStateChange(writing)})` : ""}
    SELECT ${isNews ? "EXISTS (SELECT FROM news)" : "false"} AS told FROM owner`;
  const [row] = await query<{ told: boolean }>(on, text, parameters.values);
  if (row?.told) options.onStateChange?.();
  return row !== undefined;
}

function writeExecution(
  { parameters, changes: { execution, logs }, protect }: Writing,
  tenant: string,
  start: CommitOptions["start"],
): string {
  const [tenantId, id] = [parameters.add(tenant, "text"), parameters.add(execution.id, "text")];
  const newLines = parameters.add(logs.length, "int");
  const changing = {
    version: parameters.add(execution.version, "int"),
    state: parameters.add(execution.state, "text"),
    finished: parameters.add(execution.finished, "boolean"),
    ended_at: parameters.add(optionalTimestamp(execution.endedAt), "timestamptz"),
    labels: parameters.add(printJson(execution.labels), "jsonb"),
    outputs: parameters.add(protect(printData(execution.outputs)), "text"),
    engine_version: parameters.add(ENGINE_VERSION, "int"),
    record: parameters.add(protect(executionRecord(execution)), "text"),
  };
  if (!start) {
    const assignments = Object.entries(changing).map(([column, value]) => `${column} = ${value}`);
    return `UPDATE executions SET ${assignments.join(", ")}, log_count = log_count + ${newLines}
      WHERE id = ${id} AND tenant_id = ${tenantId} AND version = ${changing.version} - 1`;
  }
  const date = execution.firedBy?.date;
  const columns = {
    ...changing,
    id,
    tenant_id: tenantId,
    log_count: newLines,
    namespace: parameters.add(execution.namespace, "text"),
    flow_id: parameters.add(execution.flowId, "text"),
    revision: parameters.add(execution.revision, "int"),
    started_by: parameters.add(start.startedBy, "text"),
    idempotency_key: parameters.add(start.idempotencyKey, "text"),
    parent_id: parameters.add(execution.parent?.executionId, "text"),
    parent_task_run: parameters.add(execution.parent?.taskRun, "int"),
    trigger_id: parameters.add(execution.firedBy?.triggerId, "text"),
    trigger_date: parameters.add(optionalTimestamp(date), "timestamptz"),
    created_at: parameters.add(timestamp(execution.createdAt), "timestamptz"),
    inputs: parameters.add(protect(printJson(execution.inputs)), "text"),
  };
  return `INSERT INTO executions (${Object.keys(columns).join(", ")}) VALUES (${Object.values(columns).join(", ")})
    ON CONFLICT (tenant_id, namespace, flow_id, idempotency_key) WHERE idempotency_key IS NOT NULL DO NOTHING`;
}

import { type Changes, concernsTrigger, DEFAULT_GROUP, type Effect, type SlotChange } from "@millrace/core";
import { writeApprovals, writeSlackNotices } from "../approvals/write.ts";
import { insertAuditEvents } from "../audit/audit-log.ts";
import type { AuditEvent } from "../audit/entry.ts";
import { writeBackfill } from "../backfills/write.ts";
import { type Parameters, timestamp } from "../sql.ts";
import { writeTrigger } from "../triggers/write.ts";
import { insertLogLines } from "./logs.ts";
import { pathKey, printData, shortHash, taskRunRecord } from "./rows.ts";

export interface Writing {
  readonly parameters: Parameters;
  readonly changes: Changes;
  readonly audit: readonly AuditEvent[];
  /** Seals text if the execution holds a secret. */
  readonly protect: (text: string | null) => string | null;
  readonly deliverAt: (effect: Effect) => number;
}

/** The parts of a commit that have something to write. Each reads the execution's row as `owner`. */
export function writeParts(writing: Writing): string[] {
  const { parameters, changes } = writing;
  const [freed, taken] = [
    changes.slots.filter(({ state }) => state === "released"),
    changes.slots.filter(({ state }) => state !== "released"),
  ];
  const remove = (table: string, column: string, numbers: readonly number[]): string => {
    return `DELETE FROM ${table} USING owner WHERE execution_id = owner.id AND ${column} = ANY(${parameters.add(numbers, "int[]")})`;
  };
  return [
    changes.taskRuns.length > 0 && writeTaskRuns(writing),
    changes.droppedTaskRuns.length > 0 && remove("task_runs", "number", changes.droppedTaskRuns),
    changes.droppedTaskRuns.length > 0 && remove("notes", "task_run", changes.droppedTaskRuns),
    changes.droppedTaskRuns.length > 0 && remove("pipeline_runs", "task_run", changes.droppedTaskRuns),
    changes.notes.length > 0 && writeNotes(writing),
    changes.effects.length > 0 && writeEffects(writing),
    changes.settledEffects.length > 0 && settleEffects(writing),
    taken.length > 0 && writeSlots(parameters, taken),
    freed.length > 0 &&
      remove(
        "slots",
        "task_run",
        freed.map(({ taskRun }) => taskRun),
      ),
    changes.approvals.length > 0 && writeApprovals(writing),
    changes.approvals.some(({ slack }) => slack) && writeSlackNotices(writing),
    concernsTrigger(changes) && writeTrigger(writing),
    ...writeBackfill(writing),
    writing.audit.length > 0 && insertAuditEvents(parameters, writing.audit),
    changes.logs.length > 0 && insertLogLines(parameters, changes.logs),
  ].filter((part) => part !== false);
}

function writeTaskRuns({ parameters, changes, protect }: Writing): string {
  const rows = parameters.table("run", changes.taskRuns, {
    number: ["int", (run) => run.number],
    parent: ["int", (run) => run.parent],
    task_id: ["text", (run) => run.taskId],
    path_key: ["text", (run) => pathKey(run.path)],
    state: ["text", (run) => run.state],
    ended: ["boolean", (run) => run.endedAt !== undefined],
    outputs: ["text", (run) => protect(printData(run.outputs))],
    record: ["text", (run) => protect(taskRunRecord(run))],
    staging: ["text", (run) => run.staging],
  });
  return `INSERT INTO task_runs (tenant_id, execution_id, number, parent, task_id, path_key, state, ended, outputs, record, staging)
    SELECT owner.tenant_id, owner.id, run.* FROM owner, ${rows}
    ON CONFLICT (execution_id, number) DO UPDATE
    SET state = excluded.state, ended = excluded.ended, outputs = excluded.outputs, record = excluded.record,
      staging = excluded.staging`;
}

function writeNotes({ parameters, changes, protect }: Writing): string {
  const rows = parameters.table("note", changes.notes, {
    task_run: ["int", (note) => note.taskRun],
    key: ["text", (note) => note.key],
    value: ["text", (note) => protect(JSON.stringify(note.value))],
  });
  return `INSERT INTO notes (tenant_id, execution_id, task_run, key, value)
    SELECT owner.tenant_id, owner.id, note.* FROM owner, ${rows}
    ON CONFLICT (execution_id, task_run, key) DO UPDATE SET value = excluded.value`;
}

function writeEffects({ parameters, changes, deliverAt }: Writing): string {
  const rows = parameters.table("effect", changes.effects, {
    task_run: ["int", (effect) => effect.taskRun],
    kind: ["text", (effect) => effect.kind],
    serial: ["int", (effect) => effect.serial],
    due_at: ["timestamptz", (effect) => timestamp(effect.dueAt)],
    deliver_at: ["timestamptz", (effect) => timestamp(deliverAt(effect))],
    worker_group: ["text", ({ kind, group = DEFAULT_GROUP }) => (kind === "attempt" ? group : null)],
  });
  return `INSERT INTO effects (tenant_id, execution_id, task_run, kind, serial, due_at, deliver_at, worker_group)
    SELECT owner.tenant_id, owner.id, effect.* FROM owner, ${rows}
    ON CONFLICT (execution_id, task_run, kind) DO UPDATE
    SET serial = excluded.serial, due_at = excluded.due_at, deliver_at = excluded.deliver_at,
      worker_group = excluded.worker_group`;
}

function settleEffects({ parameters, changes }: Writing): string {
  const rows = parameters.table("settled", changes.settledEffects, {
    task_run: ["int", (effect) => effect.taskRun],
    kind: ["text", (effect) => effect.kind],
  });
  return `DELETE FROM effects USING owner, ${rows}
    WHERE effects.execution_id = owner.id AND effects.task_run = settled.task_run AND effects.kind = settled.kind`;
}

/** A slot that is asked for anew goes to the back of its queue. */
function writeSlots(parameters: Parameters, slots: readonly SlotChange[]): string {
  const rows = parameters.table("slot", slots, {
    task_run: ["int", (slot) => slot.taskRun],
    group_key: ["text", (slot) => shortHash(slot.group)],
    serial: ["int", (slot) => slot.serial],
    weight: ["int", (slot) => slot.weight ?? 1],
    priority: ["int", (slot) => slot.priority ?? 0],
    held: ["boolean", (slot) => slot.state === "held"],
  });
  return `INSERT INTO slots (tenant_id, execution_id, task_run, group_key, serial, weight, priority, held, granted)
    SELECT owner.tenant_id, owner.id, slot.*, slot.held FROM owner, ${rows}
    ON CONFLICT (execution_id, task_run) DO UPDATE
    SET serial = excluded.serial, held = excluded.held, granted = excluded.granted, position = excluded.position,
      weight = excluded.weight, priority = excluded.priority`;
}

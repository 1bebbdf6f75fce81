import { freesSchedule, hasJustEnded } from "@millrace/core";
import type { Writing } from "../executions/commit-parts.ts";
import { timestamp } from "../sql.ts";

/** Part of the commit of a step that `concernsTrigger`, so that no other tick can come between an ending and `stopAfter`. */
export function writeTrigger({ parameters, changes }: Writing): string {
  const { execution, formerState } = changes;
  const text = (value?: string): string => parameters.add(value, "text");
  const stops = `${text(hasJustEnded(changes) ? execution.state : undefined)} = ANY(stop_after)`;
  // It writes the row even if nothing seems to wait, so that a scheduler which is just taking it can't miss this.
  const frees = freesSchedule(changes);
  const assignments = [
    `stopped_by = coalesce(stopped_by, CASE WHEN ${stops} THEN 'execution ' || owner.id END)`,
    `version = triggers.version + CASE WHEN ${frees ? "holder IS NOT NULL OR " : ""}${stops} THEN 1 ELSE 0 END`,
  ];
  if (frees) assignments.push("due_at = coalesce(due_at, 'epoch')");
  if (formerState === undefined) {
    const at = parameters.add(timestamp(execution.createdAt), "timestamptz");
    assignments.push(`last_fired_at = ${at}, last_execution_id = owner.id`);
    // The holder of a polling or realtime trigger clears its problem, because its warnings must stay.
    for (const column of ["problem", "problem_at"])
      assignments.push(`${column} = CASE WHEN triggers.kind IN ('polling', 'realtime') THEN triggers.${column} END`);
  }
  return `UPDATE triggers SET ${assignments.join(", ")} FROM owner
    WHERE triggers.tenant_id = owner.tenant_id AND namespace = ${text(execution.namespace)}
      AND flow_id = ${text(execution.flowId)} AND trigger_id = ${text(execution.firedBy?.triggerId)}
      ${formerState === undefined || frees ? "" : `AND ${stops}`}`;
}

import type { State } from "@millrace/core";
import type { Parameters } from "../sql.ts";

export interface TaskRunFilter {
  /** Those directly inside this one. 0 is the flow itself. */
  readonly parent?: number;
  readonly taskId?: string;
  readonly states?: readonly State[];
  readonly numbers?: readonly number[];
}

export function matchingTaskRuns(
  parameters: Parameters,
  tenant: string,
  executionId: string,
  { parent, taskId, states, numbers }: TaskRunFilter,
): string {
  return [
    `tenant_id = ${parameters.add(tenant, "text")} AND execution_id = ${parameters.add(executionId, "text")}`,
    parent !== undefined && `parent = ${parameters.add(parent, "int")}`,
    taskId !== undefined && `task_id = ${parameters.add(taskId, "text")}`,
    states?.length && `state = ANY(${parameters.add(states, "text[]")})`,
    numbers && `number = ANY(${parameters.add(numbers, "int[]")})`,
  ]
    .filter(Boolean)
    .join(" AND ");
}

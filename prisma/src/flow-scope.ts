import type { Parameters } from "./sql.ts";

/** Narrows a list to some flows. A part that is left out selects everything. */
export interface FlowScope {
  /** With `flowId`, this very namespace. Without, those below it too. */
  readonly namespace?: string;
  readonly flowId?: string;
  /** Only these namespaces and those below them: what the caller may see. */
  readonly within?: readonly string[];
}

/** What a row with a `tenant_id`, a `namespace` and a `flow_id` must meet. */
export function scopeConditions(
  parameters: Parameters,
  tenant: string,
  { namespace, flowId, within }: FlowScope,
): string[] {
  const is = (column: string, value: string): string => `${column} = ${parameters.add(value, "text")}`;
  const where = [is("tenant_id", tenant)];
  if (namespace !== undefined)
    where.push(flowId === undefined ? parameters.under([namespace]) : is("namespace", namespace));
  if (flowId !== undefined) where.push(is("flow_id", flowId));
  if (within) where.push(parameters.under(within));
  return where;
}

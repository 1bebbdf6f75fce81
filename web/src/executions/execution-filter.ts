import type { ExecutionFilter } from "@/generated/graphql";
import type { Label } from "@/labels/label";
import { LABEL_PARAMETER, type FlowKey } from "@/navigation/paths";
import { isState } from "@/states/states";

const PARAMETERS = ["state", "namespace", "flow", "from", "to", "trigger", "startedBy", "subflows", "id"];

export function labelsIn(params: URLSearchParams): Label[] {
  return [...new Map(params)]
    .filter(([name]) => name.startsWith(LABEL_PARAMETER))
    .map(([name, value]) => ({ key: name.slice(LABEL_PARAMETER.length), value }));
}

/** The parameters of the address that filter the list. */
export function filtersIn(params: URLSearchParams): [name: string, value: string][] {
  return [...params].filter(([name, value]) =>
    name.startsWith(LABEL_PARAMETER)
      ? true
      : value && PARAMETERS.includes(name) && (name !== "state" || isState(value)),
  );
}

export function executionFilterOf(params: URLSearchParams, flow?: FlowKey): ExecutionFilter {
  const text = (name: string): string | undefined => params.get(name) || undefined;
  const some = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);
  const labels = some(labelsIn(params));
  return {
    namespace: text("namespace"),
    flowId: text("flow"),
    ...flow,
    states: some(params.getAll("state").filter(isState)),
    labels: labels && Object.fromEntries(labels.map(({ key, value }) => [key, value])),
    from: text("from"),
    to: text("to"),
    triggerId: text("trigger"),
    startedBy: text("startedBy"),
    subflows: text("subflows") === undefined ? undefined : text("subflows") === "only",
    ids: some(params.getAll("id").filter(Boolean)),
  };
}

export function exportAddress(params: URLSearchParams, tenant: string, flow?: FlowKey): string {
  const query = new URLSearchParams([...filtersIn(params), ["tenant", tenant]]);
  if (flow) {
    query.set("namespace", flow.namespace);
    query.set("flow", flow.flowId);
  }
  return `/exports/executions?${query.toString()}`;
}

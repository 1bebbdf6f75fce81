import type { FlowFilter } from "@/generated/graphql";
import { LABEL_PARAMETER } from "@/navigation/paths";

export const NO_FILTER = { search: "", namespace: "", disabled: "", labels: "" };

/** Reads `team:red, tier:1`. A pair that is still being typed filters nothing. */
function labelsOf(params: URLSearchParams): [string, string][] {
  return (params.get("labels") ?? "").split(",").flatMap((pair): [string, string][] => {
    const [, key, value] = /^([^:\s]+)\s*:\s*(.+)$/.exec(pair.trim()) ?? [];
    return key && value ? [[key, value]] : [];
  });
}

export function flowFilterIn(params: URLSearchParams): FlowFilter {
  const [labels, disabled] = [labelsOf(params), params.get("disabled")];
  return {
    search: params.get("search") || undefined,
    namespace: params.get("namespace") || undefined,
    disabled: disabled ? disabled === "true" : undefined,
    labels: labels.length > 0 ? Object.fromEntries(labels) : undefined,
  };
}

export function flowExportPath(params: URLSearchParams, tenant: string): string {
  const plain = [...params].filter(([name]) => ["search", "namespace", "disabled"].includes(name));
  const labels = labelsOf(params).map(([key, value]) => [LABEL_PARAMETER + key, value]);
  return `/exports/flows?${new URLSearchParams([["tenant", tenant], ...plain, ...labels]).toString()}`;
}

import type { FlowDetailsFragment } from "@/generated/graphql";
import { useUrlFilter } from "@/navigation/use-url-filter";

export function revisionNamed(text: string | null, latest: number): number | undefined {
  const revision = Number(text);
  return Number.isInteger(revision) && revision >= 1 && revision <= latest ? revision : undefined;
}

/** The revision that the address names, or else the latest, and the way to show another. */
export function useShownRevision(flow: FlowDetailsFragment): [number, (revision: number) => void] {
  const [params, setParams] = useUrlFilter();
  return [
    revisionNamed(params.get("revision"), flow.revision) ?? flow.revision,
    (revision) => setParams({ revision: revision === flow.revision ? "" : String(revision) }),
  ];
}

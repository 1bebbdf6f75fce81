import type { ReactElement } from "react";
import { NamespacesDocument } from "@/generated/graphql";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { FilterSelect } from "@/ui/filter-select";

interface NamespaceSelectProps {
  value: string;
  onChange: (namespace: string) => void;
}

export function NamespaceSelect({ value, onChange }: NamespaceSelectProps): ReactElement {
  const namespaces = useLiveCachedQuery(NamespacesDocument, {}).data?.namespaces.map(({ id }) => id) ?? [];
  return <FilterSelect label="Namespace" all="All namespaces" options={namespaces} value={value} onChange={onChange} />;
}

import type { ReactElement } from "react";
import { FlowIdsDocument } from "@/generated/graphql";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { FilterSelect } from "@/ui/filter-select";

interface FlowSelectProps {
  namespace: string | undefined;
  value: string;
  onChange: (flowId: string) => void;
}

export function FlowSelect({ namespace, value, onChange }: FlowSelectProps): ReactElement {
  const { data } = useLiveCachedQuery(FlowIdsDocument, { namespace });
  const flowIds = [...new Set(data?.flows.nodes.map(({ flowId }) => flowId))].sort();
  return <FilterSelect label="Flow" all="All flows" options={flowIds} value={value} onChange={onChange} />;
}

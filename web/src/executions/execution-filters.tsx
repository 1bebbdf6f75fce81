import { ListFilter } from "lucide-react";
import type { ReactElement } from "react";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import type { FlowKey } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { useViewer } from "@/shell/use-viewer";
import { DownloadLink } from "@/ui/button";
import { DialogButton } from "@/ui/dialog-button";
import { FilterSelect } from "@/ui/filter-select";
import { executionFilterOf, exportAddress } from "./execution-filter";
import { FilterChips } from "./filter-chips";
import { FlowSelect } from "./flow-select";
import { MoreFiltersDialog } from "./more-filters-dialog";
import { StateFilter } from "./state-filter";

const HOURS_BACK: Record<string, number> = {
  "Last hour": 1,
  "Last 24 hours": 24,
  "Last 7 days": 168,
  "Last 30 days": 720,
};

export function ExecutionFilters({ flow }: { flow?: FlowKey }): ReactElement {
  const [params, setParams] = useUrlFilter();
  const { tenant } = useViewer();
  const { states, namespace, flowId, from, to } = executionFilterOf(params);

  /** The address gets an instant, so that it shows the same executions to whoever is sent it. */
  function choosePeriod(name: string): void {
    const hours = HOURS_BACK[name];
    const minute = Math.floor(Date.now() / 60_000) * 60_000;
    setParams({ from: hours ? new Date(minute - hours * 3_600_000).toISOString() : "", to: "" });
  }

  return (
    <div role="search" className="flex flex-col gap-3">
      <div className="flex flex-wrap gap-2">
        {!flow && (
          <div className="flex gap-2 max-sm:w-full">
            <NamespaceSelect value={namespace ?? ""} onChange={(value) => setParams({ namespace: value, flow: "" })} />
            <FlowSelect
              namespace={namespace ?? undefined}
              value={flowId ?? ""}
              onChange={(value) => setParams({ flow: value })}
            />
          </div>
        )}
        <FilterSelect
          label="Period"
          all="Any time"
          options={Object.keys(HOURS_BACK)}
          value={from || to ? "Chosen period" : ""}
          onChange={choosePeriod}
        />
        <DialogButton icon={ListFilter} dialog={(close) => <MoreFiltersDialog onClose={close} />}>
          More filters
        </DialogButton>
        <span className="ml-auto">
          <DownloadLink variant="quiet" href={exportAddress(params, tenant.id, flow)}>
            <span className="max-sm:sr-only">Export CSV</span>
          </DownloadLink>
        </span>
      </div>
      <StateFilter value={states ?? []} onChange={(state) => setParams({ state })} />
      <FilterChips />
    </div>
  );
}

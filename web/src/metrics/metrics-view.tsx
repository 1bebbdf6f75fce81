import { ChartColumn } from "lucide-react";
import type { ReactElement } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { MetricSummariesDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { useExecutionQuery } from "@/execution/use-execution-query";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { MetricCard } from "./metric-card";
import { MetricTable } from "./metric-table";

export function MetricsView({ execution, onShowLogs }: ExecutionViewProps): ReactElement {
  const { id, finished } = execution;
  const [address, changeAddress] = useUrlFilter();
  const chosen = address.get("metric");
  const paging = usePaging({ id });
  const { data, error, retry } = useExecutionQuery(
    MetricSummariesDocument,
    { id, ...paging.variables },
    execution.version,
  );
  if (error) return <QueryError error={error} retry={retry} />;
  if (!data) return <Loading what="the metrics" />;
  const summaries = data.execution.metricSummaries;
  if (summaries.nodes.length === 0 && paging.offset === 0) {
    return (
      <EmptyState icon={ChartColumn} title={finished ? "No metrics" : "No metrics yet"}>
        The counters, timers and gauges that a task reports are shown here once its attempt has ended.
      </EmptyState>
    );
  }
  return (
    <div className="flex flex-col gap-5">
      <ul aria-label="Metrics by name" className="grid grid-cols-[repeat(auto-fill,minmax(15rem,1fr))] gap-3">
        {summaries.nodes.map((summary) => (
          <MetricCard
            key={`${summary.type}:${summary.name}`}
            summary={summary}
            chosen={summary.name === chosen}
            onChoose={() => changeAddress({ metric: summary.name === chosen ? "" : summary.name })}
          />
        ))}
      </ul>
      {(summaries.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={summaries} />}
      <MetricTable
        execution={execution}
        onShowLogs={onShowLogs}
        name={chosen}
        onShowAll={() => changeAddress({ metric: "" })}
      />
    </div>
  );
}

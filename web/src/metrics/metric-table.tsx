import type { ReactElement } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { TaskLogLink } from "@/execution/task-log-link";
import { MetricValuesDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { CountedPanel } from "@/outputs/counted-panel";
import { useExecutionQuery } from "@/execution/use-execution-query";
import { Button } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { entriesOf, toText } from "@/values/json";
import { formatMetric } from "./format";

interface MetricTableProps extends Pick<ExecutionViewProps, "execution" | "onShowLogs"> {
  /** Null for all. */
  name: string | null;
  onShowAll: () => void;
}

export function MetricTable({ execution, onShowLogs, name, onShowAll }: MetricTableProps): ReactElement {
  const { id } = execution;
  const paging = usePaging({ id, name });
  const { data, error, retry } = useExecutionQuery(
    MetricValuesDocument,
    {
      id,
      name,
      ...paging.variables,
    },
    execution.version,
  );
  if (error) return <QueryError error={error} retry={retry} />;
  if (!data) return <Loading what="the values" />;
  const { metrics } = data.execution;
  const showAll = name !== null && (
    <Button size="small" onClick={onShowAll}>
      Show all metrics
    </Button>
  );
  return (
    <CountedPanel title="Values" tools={showAll}>
      <table className="data-table text-[0.8125rem] [&_td]:py-2">
        <thead>
          <tr>
            <th>Name</th>
            <th>Task</th>
            <th className="max-sm:hidden">Type</th>
            <th className="text-right">Value</th>
          </tr>
        </thead>
        <tbody>
          {metrics.nodes.map(({ name, tags, taskId, taskRunId, type, value }, index) => (
            <tr key={index}>
              <td className="wrap-anywhere">
                <code className="mr-2 text-code font-semibold">{name}</code>
                <span className="inline-block text-xs text-muted">{describeTags(tags)}</span>
              </td>
              <td className="wrap-anywhere">
                <TaskLogLink taskId={taskId} taskRunId={taskRunId} onShowLogs={onShowLogs} />
              </td>
              <td className="text-muted max-sm:hidden">{type}</td>
              <td className="text-right tabular-nums">{formatMetric(type, value)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <Pager paging={paging} page={metrics} />
    </CountedPanel>
  );
}

function describeTags(tags: unknown): string {
  return entriesOf(tags)
    .map(([key, value]) => `${key}: ${toText(value)}`)
    .join(" · ");
}

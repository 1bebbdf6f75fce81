"use client";

import { ChevronLeft, ChevronRight, Grid3x3 } from "lucide-react";
import type { ReactElement } from "react";
import { FlowTab } from "@/flows/flow-tab";
import { GridColumnsDocument, GridRowsDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import type { FlowKey } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { formatDateTime } from "@/time/format";
import { Button } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { GridTable } from "./grid-table";

export function FlowGridPage({ namespace, flowId }: FlowKey): ReactElement {
  const flow = { namespace, flowId };
  return <FlowTab flow={flow}>{() => <Grid flow={flow} />}</FlowTab>;
}

function Grid({ flow }: { flow: FlowKey }): ReactElement {
  const [params, setParams] = useUrlFilter();
  // Cursors only lead to older executions, so the address keeps the way back.
  const cursors = params.getAll("before");
  const rows = useLiveQuery(GridRowsDocument, flow, ["EDITS"]);
  const columns = useLiveQuery(GridColumnsDocument, { ...flow, after: cursors.at(-1) }, ["EXECUTIONS"]);

  const failed = [rows, columns].find(({ failure }) => failure);
  if (failed) return <QueryError error={failed.failure} retry={failed.refetch} />;
  if (!rows.latest || !columns.latest) return <Loading what="the grid" />;
  const { nodes: executions, pageInfo } = columns.latest.executions;
  const [newest, oldest] = [executions[0], executions.at(-1)];
  if (!newest || !oldest) {
    const back = cursors.length > 0 && <Button onClick={() => setParams({ before: [] })}>Show the latest</Button>;
    return (
      <EmptyState icon={Grid3x3} title={back ? "No older executions" : "No executions yet"} action={back}>
        Each execution of this flow is a column here, with the state of every task.
      </EmptyState>
    );
  }

  const older = columns.data && pageInfo.hasNextPage ? pageInfo.endCursor : null;
  return (
    <div className="panel overflow-hidden">
      <nav aria-label="Pages" className="flex min-h-12 flex-wrap items-center justify-between gap-2 border-b px-4 py-2">
        <span className="text-[0.8125rem] text-muted tabular-nums">
          {formatDateTime(oldest.createdAt)}
          {oldest !== newest && ` – ${formatDateTime(newest.createdAt)}`}
        </span>
        <span className="flex gap-2">
          <Button
            size="small"
            icon={ChevronLeft}
            disabled={!older}
            onClick={() => older && setParams({ before: [...cursors, older] })}
          >
            Older
          </Button>
          <Button
            size="small"
            disabled={cursors.length === 0}
            onClick={() => setParams({ before: cursors.slice(0, -1) })}
          >
            Newer <ChevronRight className="size-4" />
          </Button>
        </span>
      </nav>
      <GridTable nodes={rows.latest.flow.topology.nodes} executions={executions} />
    </div>
  );
}

"use client";

import { Workflow } from "lucide-react";
import type { ReactElement } from "react";
import { ExampleGallery } from "@/examples/example-gallery";
import { DashboardDocument, type DashboardRange } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import { newFlowPath } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { NotAllowed } from "@/ui/not-allowed";
import { Notice } from "@/ui/notice";
import { PageHeader } from "@/ui/page-header";
import { DurationsChart } from "./durations-chart";
import { FailingFlows, LatestFailures, SlowestFlows } from "./flow-cards";
import { Headlines } from "./headlines";
import { OutcomesChart } from "./outcomes-chart";
import { NextSchedules, WaitingApprovals } from "./waiting-cards";

/** `key` stands in the address, where the default has none. */
const RANGES: { key: string; label: string; range: DashboardRange }[] = [
  { key: "1h", label: "Hour", range: "LAST_HOUR" },
  { key: "", label: "24 hours", range: "LAST_24_HOURS" },
  { key: "7d", label: "7 days", range: "LAST_7_DAYS" },
  { key: "30d", label: "30 days", range: "LAST_30_DAYS" },
  { key: "90d", label: "90 days", range: "LAST_90_DAYS" },
];

/** A browser that can't tell its zone keeps UTC, under a name that is no zone's. */
function viewersZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone.replace("Etc/Unknown", "UTC");
}

export function DashboardPage(): ReactElement {
  const mayRead = holdsSomewhere(useViewer(), "execution:read");
  const [params, setParams] = useUrlFilter();
  const namespace = params.get("namespace") || undefined;
  const range = RANGES.find(({ key }) => key === params.get("range"))?.range ?? "LAST_24_HOURS";
  const variables = mayRead ? { range, namespace, timeZone: viewersZone() } : null;
  const { data, latest, error, refetch } = useLiveQuery(DashboardDocument, variables, ["EXECUTIONS", "EDITS"]);
  const isNew = latest?.flows.nodes.length === 0 && latest.dashboard.totals.total === 0 && params.size === 0;

  function content(): ReactElement {
    if (!mayRead) return <NotAllowed>None of your roles lets you see executions.</NotAllowed>;
    if (!latest) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the dashboard" />;
    if (isNew) return <NoFlows />;
    const figures = latest.dashboard;
    return (
      <div
        aria-busy={!data && !error}
        className="flex flex-col gap-4 transition-opacity aria-busy:opacity-60 aria-busy:delay-300"
      >
        {Boolean(error) && (
          <Notice tone="caution">These figures could not be brought up to date: {describeError(error)}</Notice>
        )}
        <Headlines figures={figures} namespace={namespace} />
        <div className="grid gap-4 md:grid-cols-2 xl:grid-cols-3">
          <OutcomesChart periods={figures.periods} namespace={namespace} />
          <NextSchedules namespace={namespace} />
          <LatestFailures figures={figures} namespace={namespace} />
          <FailingFlows figures={figures} />
          <WaitingApprovals namespace={namespace} />
          <DurationsChart periods={figures.periods} namespace={namespace} />
          <SlowestFlows figures={figures} />
        </div>
      </div>
    );
  }

  return (
    <>
      <div className="flex flex-wrap items-end justify-between gap-3">
        <PageHeader title="Dashboard" />
        {mayRead && !isNew && (
          <div role="search" className="flex flex-wrap gap-2 max-sm:w-full">
            <NamespaceSelect value={namespace ?? ""} onChange={(value) => setParams({ namespace: value })} />
            <div role="group" aria-label="Time range" className="control flex p-0.5 max-sm:w-full">
              {RANGES.map((one) => (
                <button
                  key={one.range}
                  type="button"
                  aria-pressed={one.range === range}
                  onClick={() => setParams({ range: one.key })}
                  className="flex-auto rounded-[0.3125rem] px-2 text-[0.8125rem] font-medium whitespace-nowrap text-muted transition-colors hover:text-ink aria-pressed:bg-ink aria-pressed:text-canvas sm:px-3"
                >
                  {one.label}
                </button>
              ))}
            </div>
          </div>
        )}
      </div>
      {content()}
    </>
  );
}

function NoFlows(): ReactElement {
  const mayWrite = holdsSomewhere(useViewer(), "flow:write");
  return (
    <>
      <EmptyState
        icon={Workflow}
        title="Nothing has run yet"
        action={mayWrite && <ButtonLink href={newFlowPath()}>Write a flow</ButtonLink>}
      >
        This page shows how your flows are doing.{" "}
        {mayWrite ? "Add one of the examples below and run it to see it fill." : "There is none that you may see."}
      </EmptyState>
      {mayWrite && <ExampleGallery />}
    </>
  );
}

import { FlaskConical, Play } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { TestSuitesDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { Pager, usePaging } from "@/ui/pager";
import { SuiteTable } from "./suite-table";
import { useRuns } from "./use-runs";
import { tally } from "./verdict";

const PURPOSE = "A suite runs a flow with mocks and a virtual clock, and checks what came of it.";

interface SuiteListProps {
  namespace?: string;
  flowId?: string;
  filters?: ReactNode;
  create: ReactNode;
}

export function SuiteList({ namespace, flowId, filters, create }: SuiteListProps): ReactElement {
  const viewer = useViewer();
  const paging = usePaging({ namespace, flowId });
  const variables = { namespace, flowId, ...paging.variables };
  const { latest, failure, refetch } = useLiveQuery(TestSuitesDocument, variables, ["EDITS"]);
  const runs = useRuns(refetch);
  if (failure) return <QueryError error={failure} retry={refetch} />;
  if (!latest) return <Loading what="the test suites" />;

  const page = latest.testSuites;
  const isPaged = page.pageInfo.hasNextPage || paging.offset > 0;
  if (page.nodes.length === 0 && !isPaged)
    return (
      <>
        {filters && <div>{filters}</div>}
        <EmptyState icon={FlaskConical} title="No test suites here yet" action={create}>
          {PURPOSE}
        </EmptyState>
      </>
    );
  const mayWrite = (suite: { namespace: string }): boolean => holds(viewer, "flow:write", suite.namespace);
  const runnable = page.nodes.filter(mayWrite);
  const scope = namespace !== undefined && mayWrite({ namespace }) ? { namespace, flowId } : undefined;
  const wentWell = runs.outcomes?.every(({ state }) => state === "SUCCESS" || state === "SKIPPED");
  return (
    <>
      <div className="flex flex-wrap items-center justify-between gap-3">
        {filters ?? <p className="text-muted">{PURPOSE}</p>}
        <div className="flex gap-2">
          {create}
          {runnable.length > 0 && (
            <Button
              variant="primary"
              icon={Play}
              busy={runs.busy}
              onClick={() => void (scope ? runs.runAll(scope) : runs.run(runnable))}
            >
              {scope || !isPaged ? "Run all" : "Run this page"}
            </Button>
          )}
        </div>
      </div>
      {runs.problem && <Notice tone="bad">{runs.problem}</Notice>}
      {runs.outcomes && <Notice tone={wentWell ? "good" : "bad"}>Suites: {tally(runs.outcomes)}.</Notice>}
      <SuiteTable
        suites={page.nodes}
        showsFlows={flowId === undefined}
        mayWrite={mayWrite}
        runs={runs}
        reload={refetch}
      />
      {isPaged && <Pager paging={paging} page={page} />}
    </>
  );
}

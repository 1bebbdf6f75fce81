import type { ReactElement } from "react";
import type { SuiteResultFragment } from "@/generated/graphql";
import { StateBadge } from "@/states/state-badge";
import { Ago } from "@/time/time";
import { CaseResult } from "./case-result";
import { tally, Verdict } from "./verdict";

interface SuiteResultsProps {
  result: SuiteResultFragment | null | undefined;
  running: boolean;
  /** The flow's latest. */
  flowRevision: number;
}

export function SuiteResults({ result, running, flowRevision }: SuiteResultsProps): ReactElement {
  return (
    <section aria-label="Results" className="panel self-start overflow-hidden max-xl:w-full">
      <div className="flex min-h-12 flex-wrap items-center justify-between gap-x-4 gap-y-1 px-4 py-2">
        <h2 className="font-semibold">Results</h2>
        <p role="status" className="flex items-center gap-2.5 text-[0.8125rem] text-muted">
          {running && <StateBadge state="RUNNING" />}
          {!running && result && (
            <>
              {tally(result.cases)} <Verdict state={result.state} />
            </>
          )}
        </p>
      </div>
      {result ? (
        <>
          <ul key={result.id} aria-label="Cases" className="divide-y border-y">
            {result.cases.map((one) => (
              <CaseResult key={one.caseId} result={one} />
            ))}
          </ul>
          <div className="flex flex-col gap-2 bg-sunken px-4 py-3 text-[0.8125rem] wrap-anywhere">
            <Coverage {...result} />
            <p className="text-muted">
              Run <Ago instant={result.endedAt} /> by {result.startedBy}, on revision {result.flowRevision} of the flow.
              {result.flowRevision < flowRevision && (
                <b className="font-semibold text-caution"> The flow has changed since.</b>
              )}
            </p>
          </div>
        </>
      ) : (
        <p className="border-t px-4 py-6 text-muted">
          None yet. A run shows how each case went, and which tasks no case reached.
        </p>
      )}
    </section>
  );
}

function Coverage({ taskCount, unreachedTasks }: SuiteResultFragment): ReactElement {
  if (unreachedTasks.length === 0) return <p>Every task was reached.</p>;
  return (
    <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
      <p>
        Tasks that no case reached ({unreachedTasks.length} of {taskCount}):
      </p>
      <ul aria-label="Tasks that no case reached" className="flex flex-wrap gap-1">
        {unreachedTasks.map((taskId) => (
          <li key={taskId} className="rounded-control border bg-surface px-1.5 font-mono text-code">
            {taskId}
          </li>
        ))}
      </ul>
    </div>
  );
}

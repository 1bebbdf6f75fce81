import { ChevronsDown, ChevronsUp } from "lucide-react";
import { useCallback, useEffect, useRef, type ReactElement, type Ref } from "react";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button } from "@/ui/button";
import { DownloadMenu } from "./download-menu";
import { filterParameters, isFiltered, readFilter, readNumber } from "./log-filter";
import { LogFilters } from "./log-filters";
import { LogLines } from "./log-lines";
import type { LogView } from "./log-window";
import { useLog } from "./use-log";

interface LogPanelProps {
  ref?: Ref<HTMLElement>;
  executionId: string;
  finished: boolean;
}

function whyEmpty({ refusal, interrupted, loading, lineCount }: LogView, filtered: boolean, finished: boolean): string {
  if (refusal) return refusal;
  if (interrupted) return "The log needs a live connection. Reconnecting…";
  if (loading) return filtered ? "Searching the log…" : "Loading the log…";
  if (filtered) return finished ? "No line matches the filters." : "No line matches the filters yet.";
  if (!finished) return "Waiting for the first line…";
  return lineCount > 0 ? "This log has been purged." : "This execution logged nothing.";
}

function describeSize({ lines, lineCount, hasOlder, hasNewer }: LogView, filtered: boolean): string {
  const all = lineCount.toLocaleString();
  return filtered ? `${lines.length.toLocaleString()}${hasOlder || hasNewer ? "+" : ""} of ${all}` : all;
}

/** An execution's log. Its filter and its marked line are in the address. */
export function LogPanel({ ref, executionId, finished }: LogPanelProps): ReactElement {
  const [params, setParams] = useUrlFilter();
  const [filter, line] = [readFilter(params), readNumber(params.get("line"))];
  const filtered = isFiltered(filter);
  const [log, view] = useLog({ executionId, finished, filter, line });
  const body = useRef<HTMLDivElement>(null);

  // The log may be far down the page, below parts that load while it does.
  const hasArrived = typeof view.target?.place === "number";
  useEffect(() => {
    if (hasArrived) body.current?.scrollIntoView({ block: "nearest" });
  }, [hasArrived, line]);

  const choose = useCallback(
    (number: number) => {
      // So that Back leads from a line's context to the matches.
      if (filtered) history.pushState(null, "", location.href);
      setParams(filterParameters({ line: String(number) }));
    },
    [filtered, setParams],
  );

  return (
    <section
      ref={ref}
      tabIndex={-1}
      aria-label="Logs"
      className="panel flex max-h-[90dvh] flex-1 flex-col overflow-hidden outline-none"
    >
      <div className="flex flex-wrap items-center gap-2 border-b py-2 pr-2 pl-4 text-[0.8125rem] max-sm:pl-2">
        <h2 className="mr-auto flex items-center gap-2 text-sm font-semibold max-sm:-order-2 max-sm:pl-2">
          Logs
          {view.target && <span className="font-normal text-muted tabular-nums">{describeSize(view, filtered)}</span>}
          {/* While the execution runs, its own notice reports a lost connection. */}
          {finished && view.interrupted && <span className="text-xs font-normal text-caution">Reconnecting…</span>}
        </h2>
        <LogFilters filter={filter} view={view} onChange={(changes) => setParams({ ...changes, line: "" })} />
        <div className="flex gap-1 max-sm:-order-1">
          <DownloadMenu executionId={executionId} filter={filter} />
          <Button
            size="small"
            variant="quiet"
            icon={ChevronsUp}
            aria-label="Go to the start"
            title="Go to the start"
            onClick={() => log.open("start")}
          />
          {finished ? (
            <Button
              size="small"
              variant="quiet"
              icon={ChevronsDown}
              aria-label="Go to the end"
              title="Go to the end"
              onClick={() => log.open("end")}
            />
          ) : (
            <Button
              size="small"
              icon={ChevronsDown}
              aria-pressed={view.following}
              onClick={() => (view.following ? log.setFollowing(false) : log.open("end"))}
              className="aria-pressed:border-accent/50 aria-pressed:bg-accent/10 aria-pressed:text-accent"
            >
              {view.following ? "Following" : "Follow"}
            </Button>
          )}
        </div>
      </div>
      {view.refusal && view.lines.length > 0 && (
        <p role="alert" className="border-b px-4 py-2 text-bad first-letter:uppercase">
          {view.refusal}
        </p>
      )}
      <div ref={body} className="relative min-h-[min(24rem,60dvh)] flex-1 bg-sunken/50">
        <LogLines
          log={log}
          view={view}
          marked={line}
          executionId={executionId}
          search={filter.search ?? ""}
          filtered={filtered}
          digits={String(view.lineCount).length}
          onChoose={choose}
        />
        {view.lines.length === 0 && (
          <div className="absolute inset-0 flex flex-col items-center justify-center gap-3 px-4 text-center text-muted">
            <p role="status" className="wrap-anywhere first-letter:uppercase">
              {whyEmpty(view, filtered, finished)}
            </p>
            {filtered && (!view.loading || view.refusal) && (
              <Button size="small" onClick={() => setParams(filterParameters())}>
                Clear filters
              </Button>
            )}
          </div>
        )}
      </div>
    </section>
  );
}

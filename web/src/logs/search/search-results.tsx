import { SearchX, TextSearch } from "lucide-react";
import { useState, type ReactElement } from "react";
import {
  LogsChangedDocument,
  SearchLogsDocument,
  type LogSearchFilter,
  type SearchLogsQuery,
} from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useHints } from "@/live/use-hints";
import { useLiveQuery } from "@/live/use-live-query";
import { formatDateTime } from "@/time/format";
import { Button } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { countOf } from "@/values/count";
import { HitList } from "./hit-list";
import { instantsOf, type TimeRange } from "./time-range";

interface SearchResultsProps {
  filter: LogSearchFilter;
  range: TimeRange;
  isFollowing: boolean;
  /** Older results must not move while they are read. */
  onGoingBack: () => void;
  /** Given if anything is filtered by. */
  onClear?: () => void;
}

export function SearchResults({ filter, range, isFollowing, onGoingBack, onClear }: SearchResultsProps): ReactElement {
  const [instants] = useState(() => instantsOf(range, Date.now()));
  const [earlier, setEarlier] = useState<SearchLogsQuery["searchLogs"][]>([]);
  const variables = { filter: { ...filter, ...instants }, after: earlier.at(-1)?.pageInfo.endCursor };
  const { data, failure: error, refetch } = useLiveQuery(SearchLogsDocument, variables, []);
  useHints(isFollowing ? LogsChangedDocument : null, refetch);
  const pages = data ? [...earlier, data.searchLogs] : earlier;
  const last = pages.at(-1);
  const failure = error ? <QueryError error={error} retry={refetch} /> : undefined;
  if (!last) return failure ?? <Loading what="the matching lines" />;

  const hits = pages.flatMap(({ nodes }) => nodes);
  const backTo = last.pageInfo.hasNextPage ? last.searchedBackTo : null;
  const progress = backTo ? describeProgress(backTo, instants.from) : "Everything has been searched.";
  const goBack = (): void => {
    onGoingBack();
    setEarlier(pages);
  };
  const goOn = backTo && (
    <Button size="small" busy={!data && !error} disabled={!data} onClick={goBack}>
      Search further back
    </Button>
  );

  if (hits.length > 0) {
    return (
      <>
        <div className="panel overflow-hidden">
          <HitList hits={hits} search={filter.search ?? ""} />
          <div className="flex min-h-12 flex-wrap items-center justify-between gap-3 border-t px-4 py-2 text-[0.8125rem] text-muted">
            <p role="status">
              {countOf(hits.length, "line")}. {progress}
            </p>
            {goOn}
          </div>
        </div>
        {failure}
      </>
    );
  }
  if (failure) return failure;
  if (!backTo && !onClear) {
    return (
      <EmptyState icon={TextSearch} title="Nothing has been logged yet">
        Once a flow has run, its lines can be searched here.
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon={SearchX}
      title={backTo ? "No line matches so far" : "No line matches"}
      action={goOn || <Button onClick={onClear}>Clear filters</Button>}
    >
      {progress}
    </EmptyState>
  );
}

function describeProgress(backTo: string, from: string | undefined): string {
  const reached = `Searched back to the executions of ${formatDateTime(backTo)}.`;
  const isPast = from !== undefined && Date.parse(backTo) < Date.parse(from);
  return isPast ? `${reached} An older one can only match if it was still running in the chosen time.` : reached;
}

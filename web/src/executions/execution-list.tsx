import { Activity, SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { useOutcome } from "@/bulk/use-outcome";
import { useSelection } from "@/bulk/use-selection";
import { ExecutionListDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import type { FlowKey } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button, ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { executionFilterOf, filtersIn } from "./execution-filter";
import { ExecutionFilters } from "./execution-filters";
import { ExecutionSelection } from "./execution-selection";
import { ExecutionTable } from "./execution-table";
import { useExecutionCount } from "./use-execution-count";

/** The executions of one flow, or without one those of the whole tenant. */
export function ExecutionList({ flow }: { flow?: FlowKey }): ReactElement {
  const [params, setParams] = useUrlFilter();
  const filter = executionFilterOf(params, flow);
  const paging = usePaging(filter);
  const variables = { filter, ...paging.variables };
  // Deleting one is an edit.
  const { data, latest, failure, refetch } = useLiveQuery(ExecutionListDocument, variables, ["EXECUTIONS", "EDITS"]);
  const executions = latest?.executions;
  const selection = useSelection(executions?.nodes.map(({ id }) => id) ?? [], variables);
  const [outcome, finish] = useOutcome(selection, refetch);
  const totalCount = useExecutionCount(executions?.pageInfo.hasNextPage ? filter : null);

  function results(): ReactElement {
    if (failure) return <QueryError error={failure} retry={refetch} />;
    if (!executions || (!data && executions.nodes.length === 0)) return <Loading what="executions" />;
    if (executions.nodes.length > 0 || paging.offset > 0) {
      return (
        <div className="panel overflow-hidden">
          <ExecutionTable executions={executions.nodes} selection={selection} />
          <Pager paging={paging} page={{ ...executions, totalCount }} />
        </div>
      );
    }
    const filters = filtersIn(params);
    if (filters.length > 0) {
      const clear = (
        <Button onClick={() => setParams(Object.fromEntries(filters.map(([name]) => [name, ""])))}>
          Clear filters
        </Button>
      );
      return (
        <EmptyState icon={SearchX} title="No execution matches" action={clear}>
          One that matches later will appear here by itself.
        </EmptyState>
      );
    }
    return (
      <EmptyState
        icon={Activity}
        title="No executions yet"
        action={!flow && <ButtonLink href="/flows">Go to flows</ButtonLink>}
      >
        Each time {flow ? "this" : "a"} flow runs, its execution appears here.
      </EmptyState>
    );
  }

  return (
    <>
      <ExecutionFilters flow={flow} />
      {outcome}
      {results()}
      <ExecutionSelection
        selection={selection}
        filter={filter}
        hasOtherPages={paging.offset > 0 || executions?.pageInfo.hasNextPage === true}
        onDone={finish}
      />
    </>
  );
}

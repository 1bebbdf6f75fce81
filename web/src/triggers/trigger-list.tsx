import { SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { SelectAllBox } from "@/bulk/select-box";
import { useOutcome } from "@/bulk/use-outcome";
import { useSelection } from "@/bulk/use-selection";
import { TriggerListDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import type { FlowKey } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { CheckboxField } from "@/ui/checkbox-field";
import { EmptyState } from "@/ui/empty-state";
import { FilterSelect } from "@/ui/filter-select";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { Pager, usePaging } from "@/ui/pager";
import { NoTriggers } from "./no-triggers";
import { isKind, KINDS, triggerName } from "./trigger";
import { TriggerRow } from "./trigger-row";
import { TriggerSelection } from "./trigger-selection";

/** The triggers of one flow, or without one those of the whole tenant. */
export function TriggerList({ flow }: { flow?: FlowKey }): ReactElement {
  const [params, setParams] = useUrlFilter();
  const namespace = params.get("namespace") || undefined;
  const kind = params.getAll("kind").find(isKind);
  const hasProblem = params.get("problems") === "only" || undefined;
  const filter = flow ?? { namespace, kinds: kind && [kind], hasProblem };
  const isFiltered = !flow && Boolean(namespace ?? kind ?? hasProblem);
  const paging = usePaging(filter);
  const variables = { filter, ...paging.variables };
  const { data, latest, error, failure, refetch } = useLiveQuery(TriggerListDocument, variables, [
    "EXECUTIONS",
    "EDITS",
  ]);
  const triggers = latest?.triggers;
  const viewer = useViewer();
  const switchable =
    triggers?.nodes.filter((one) => one.status !== "DISABLED" && holds(viewer, "trigger:write", one.namespace)) ?? [];
  const selection = useSelection(switchable.map(triggerName), variables);
  const [outcome, finish] = useOutcome(selection, refetch);

  // The rows hold open dialogs, which a refresh that did not get through must not close.
  const isStale = error !== undefined && !failure;

  function results(): ReactElement {
    if (failure) return <QueryError error={failure} retry={refetch} />;
    if (!triggers || (!data && triggers.totalCount === 0)) return <Loading what="triggers" />;
    if (triggers.totalCount > 0) {
      return (
        <div className="panel overflow-hidden">
          {switchable.length > 1 && (
            <div className="eyebrow flex items-center gap-3 border-b px-4 py-3">
              <SelectAllBox selection={selection} /> Trigger
            </div>
          )}
          <ul aria-label="Triggers" className="divide-y">
            {triggers.nodes.map((trigger) => (
              <TriggerRow key={triggerName(trigger)} trigger={trigger} selection={selection} />
            ))}
          </ul>
          <Pager paging={paging} page={triggers} />
        </div>
      );
    }
    if (!isFiltered) return <NoTriggers flow={flow} />;
    const clear = <Button onClick={() => setParams({ namespace: "", kind: "", problems: "" })}>Clear filters</Button>;
    return (
      <EmptyState icon={SearchX} title="No trigger matches" action={clear}>
        One that matches later will appear here by itself.
      </EmptyState>
    );
  }

  return (
    <>
      {!flow && (isFiltered || data?.triggers.totalCount !== 0) && (
        <div role="search" className="flex flex-wrap items-center gap-x-4 gap-y-3">
          <div className="flex gap-2 max-sm:w-full">
            <NamespaceSelect value={namespace ?? ""} onChange={(value) => setParams({ namespace: value })} />
            <FilterSelect
              label="Kind"
              all="All kinds"
              options={Object.keys(KINDS)}
              nameOf={(option) => (isKind(option) ? KINDS[option].label : option)}
              value={kind ?? ""}
              onChange={(value) => setParams({ kind: value })}
            />
          </div>
          <CheckboxField
            label="Only with problems"
            checked={hasProblem ?? false}
            onChange={(only) => setParams({ problems: only ? "only" : "" })}
          />
        </div>
      )}
      {isStale && <Notice tone="caution">This list may be out of date. {describeError(error)}</Notice>}
      {outcome}
      {results()}
      <TriggerSelection selection={selection} triggers={switchable} onDone={finish} />
    </>
  );
}

"use client";

import { Plus, SearchX, Upload, Workflow } from "lucide-react";
import type { ReactElement } from "react";
import { useOutcome } from "@/bulk/use-outcome";
import { useSelection } from "@/bulk/use-selection";
import { ExampleGallery } from "@/examples/example-gallery";
import { FlowListDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import { newFlowPath } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holds, holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Button, ButtonLink, DownloadLink } from "@/ui/button";
import { DialogButton } from "@/ui/dialog-button";
import { EmptyState } from "@/ui/empty-state";
import { FilterSelect } from "@/ui/filter-select";
import { Loading } from "@/ui/loading";
import { PageHeader } from "@/ui/page-header";
import { Pager, usePaging } from "@/ui/pager";
import { SearchBox } from "@/ui/search-box";
import { flowExportPath, flowFilterIn, NO_FILTER } from "./flow-filter";
import { flowName, FlowSelection } from "./flow-selection";
import { FlowTable } from "./flow-table";
import { ImportDialog } from "./import-dialog";

export function FlowListPage(): ReactElement {
  const viewer = useViewer();
  const mayWrite = holdsSomewhere(viewer, "flow:write");
  const [params, setParams] = useUrlFilter();
  const filter = flowFilterIn(params);
  const paging = usePaging(filter);
  const variables = { filter, ...paging.variables };
  const { data, latest, failure, refetch } = useLiveQuery(FlowListDocument, variables, ["EXECUTIONS", "EDITS"]);
  const flows = latest?.flows;
  const selection = useSelection(flows?.nodes.map(flowName) ?? [], variables);
  const [outcome, finish] = useOutcome(selection, refetch);
  const { namespace, ...narrowing } = filter;
  const isEmpty = data?.flows.totalCount === 0 && Object.values(narrowing).every((value) => value === undefined);
  const tenantIsEmpty = isEmpty && !namespace;
  const mayWriteHere = holds(viewer, "flow:write", namespace);

  function results(): ReactElement {
    if (failure) return <QueryError error={failure} retry={refetch} />;
    if (!flows || (!data && flows.totalCount === 0)) return <Loading what="flows" />;
    if (tenantIsEmpty) return mayWrite ? <FirstFlow /> : <NothingShared />;
    if (isEmpty && namespace && mayWriteHere) return <FirstFlowIn namespace={namespace} />;
    if (flows.totalCount === 0) {
      const clear = <Button onClick={() => setParams(NO_FILTER)}>Clear filters</Button>;
      return (
        <EmptyState icon={SearchX} title="No flow matches" action={clear}>
          Try another word or another namespace.
        </EmptyState>
      );
    }
    return (
      <div className="panel overflow-hidden">
        <FlowTable flows={flows.nodes} selection={selection} />
        <Pager paging={paging} page={flows} />
      </div>
    );
  }

  return (
    <>
      <PageHeader
        title="Flows"
        actions={
          mayWrite && (
            <>
              <DialogButton icon={Upload} dialog={(close) => <ImportDialog onDone={finish} onClose={close} />}>
                Import
              </DialogButton>
              <ButtonLink href={newFlowPath(mayWriteHere ? namespace : undefined)} variant="primary" icon={Plus}>
                New flow
              </ButtonLink>
            </>
          )
        }
      />
      {!tenantIsEmpty && (
        <div role="search" className="flex flex-wrap gap-2">
          <SearchBox
            label="Search flows"
            value={filter.search ?? ""}
            onChange={(search) => setParams({ search })}
            className="max-w-80 min-w-40 flex-1"
          />
          <NamespaceSelect value={filter.namespace ?? ""} onChange={(namespace) => setParams({ namespace })} />
          <FilterSelect
            label="Enabled or disabled"
            all="Enabled or not"
            options={["false", "true"]}
            nameOf={(option) => (option === "true" ? "Disabled" : "Enabled")}
            value={params.get("disabled") ?? ""}
            onChange={(disabled) => setParams({ disabled })}
          />
          <SearchBox
            label="Labels, as key:value"
            value={params.get("labels") ?? ""}
            onChange={(labels) => setParams({ labels })}
            className="w-52"
          />
          <span className="ml-auto max-sm:hidden">
            <DownloadLink variant="quiet" href={flowExportPath(params, viewer.tenant.id)}>
              Export zip
            </DownloadLink>
          </span>
        </div>
      )}
      {outcome}
      {results()}
      <FlowSelection selection={selection} flows={flows?.nodes ?? []} onDone={finish} />
    </>
  );
}

function NothingShared(): ReactElement {
  return (
    <EmptyState icon={Workflow} title="No flows to show">
      There is none in the namespaces that you may see. An admin of this tenant can give you a role in others.
    </EmptyState>
  );
}

function FirstFlowIn({ namespace }: { namespace: string }): ReactElement {
  const write = <ButtonLink href={newFlowPath(namespace)}>Write a flow</ButtonLink>;
  return (
    <EmptyState icon={Workflow} title="No flows here yet" action={write}>
      A flow in {namespace} can use its variables, secrets and files.
    </EmptyState>
  );
}

function FirstFlow(): ReactElement {
  return (
    <>
      <EmptyState icon={Workflow} title="No flows yet">
        A flow is a list of tasks, written in YAML. Write your own, or add one of the examples below and run it: they
        all work offline.
      </EmptyState>
      <ExampleGallery />
    </>
  );
}

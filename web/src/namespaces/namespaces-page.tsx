"use client";

import { FolderTree, Plus, SearchX } from "lucide-react";
import { useState, type ReactElement } from "react";
import { NamespaceTreeDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { newFlowPath } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { OwnUsage } from "@/quotas/own-usage";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Button, ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { PageHeader } from "@/ui/page-header";
import { SearchBox } from "@/ui/search-box";
import { NamespaceTree } from "./namespace-tree";
import { NewNamespaceDialog } from "./new-namespace-dialog";

export function NamespacesPage(): ReactElement {
  const mayCreate = holdsSomewhere(useViewer(), "namespace:write");
  const [creating, setCreating] = useState(false);
  return (
    <>
      <PageHeader
        title="Namespaces"
        description="Each passes its settings, keys and secrets to those below it."
        actions={
          mayCreate && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              New namespace
            </Button>
          )
        }
      />
      <OwnUsage />
      <VisibleNamespaces />
      {creating && <NewNamespaceDialog onClose={() => setCreating(false)} />}
    </>
  );
}

function VisibleNamespaces(): ReactElement {
  const mayWrite = holdsSomewhere(useViewer(), "flow:write");
  const { data, error, refetch } = useLiveCachedQuery(NamespaceTreeDocument, {});
  const [params, setParams] = useUrlFilter();
  const search = params.get("search") ?? "";

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data) return <Loading what="namespaces" />;
  if (data.namespaces.length === 0) {
    return (
      <EmptyState
        icon={FolderTree}
        title="No namespaces to show"
        action={mayWrite && <ButtonLink href={newFlowPath()}>Write a flow</ButtonLink>}
      >
        A namespace appears here once it is created, or a flow is saved in it.
      </EmptyState>
    );
  }
  const wanted = search.trim().toLowerCase();
  const found = data.namespaces.filter(({ id, description }) =>
    `${id} ${description ?? ""}`.toLowerCase().includes(wanted),
  );
  return (
    <>
      <div role="search">
        <SearchBox
          label="Search namespaces"
          value={search}
          onChange={(text) => setParams({ search: text })}
          className="sm:max-w-80"
        />
      </div>
      {found.length > 0 ? (
        <NamespaceTree namespaces={found} />
      ) : (
        <EmptyState icon={SearchX} title="No namespace matches">
          Try another word.
        </EmptyState>
      )}
    </>
  );
}

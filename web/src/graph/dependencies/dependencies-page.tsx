"use client";

import type { ReactElement } from "react";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { PageHeader } from "@/ui/page-header";
import { DependencyGraph } from "./dependency-graph";

export function DependenciesPage(): ReactElement {
  const [params, setParams] = useUrlFilter();
  const namespace = params.get("namespace") ?? "";
  return (
    <>
      <PageHeader
        title="Dependencies"
        description="Which flows start which."
        actions={<NamespaceSelect value={namespace} onChange={(value) => setParams({ namespace: value })} />}
      />
      <DependencyGraph namespace={namespace || undefined} />
    </>
  );
}

"use client";

import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { DialogButton } from "@/ui/dialog-button";
import { NotAllowed } from "@/ui/not-allowed";
import { PageHeader } from "@/ui/page-header";
import { NewSuiteDialog } from "./new-suite-dialog";
import { SuiteList } from "./suite-list";

export function TestsPage(): ReactElement {
  const viewer = useViewer();
  const [params, setParams] = useUrlFilter();
  const namespace = params.get("namespace") ?? "";
  const create = holdsSomewhere(viewer, "flow:write") && (
    <DialogButton icon={Plus} dialog={(close) => <NewSuiteDialog onClose={close} />}>
      New suite
    </DialogButton>
  );
  const filters = <NamespaceSelect value={namespace} onChange={(chosen) => setParams({ namespace: chosen })} />;
  return (
    <>
      <PageHeader title="Tests" />
      {holdsSomewhere(viewer, "flow:read") ? (
        <SuiteList namespace={namespace || undefined} filters={filters} create={create} />
      ) : (
        <NotAllowed>None of your roles lets you see flows and their tests.</NotAllowed>
      )}
    </>
  );
}

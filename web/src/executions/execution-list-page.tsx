"use client";

import type { ReactElement } from "react";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { NotAllowed } from "@/ui/not-allowed";
import { PageHeader } from "@/ui/page-header";
import { ExecutionList } from "./execution-list";

export function ExecutionListPage(): ReactElement {
  const mayRead = holdsSomewhere(useViewer(), "execution:read");
  return (
    <>
      <PageHeader title="Executions" />
      {mayRead ? <ExecutionList /> : <NotAllowed>None of your roles lets you see executions.</NotAllowed>}
    </>
  );
}

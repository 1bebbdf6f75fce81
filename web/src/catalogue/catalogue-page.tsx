"use client";

import type { ReactElement } from "react";
import { PageHeader } from "@/ui/page-header";
import { CatalogueBrowser } from "./catalogue-browser";

export function CataloguePage(): ReactElement {
  return (
    <>
      <PageHeader
        title="Catalogue"
        description="Every task, trigger, runner, condition and input that a flow can use."
      />
      <div className="panel relative min-h-128 flex-1 overflow-hidden">
        <div className="absolute inset-0 flex flex-col">
          <CatalogueBrowser />
        </div>
      </div>
    </>
  );
}

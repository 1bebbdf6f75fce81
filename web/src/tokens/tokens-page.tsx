"use client";

import type { ReactElement } from "react";
import { PageHeader } from "@/ui/page-header";
import { NewTokenButton } from "./new-token-button";
import { TokenList } from "./token-list";

export function TokensPage(): ReactElement {
  return (
    <>
      <PageHeader
        title="API tokens"
        description="A token lets a script or the command line act as you, in this tenant."
        actions={<NewTokenButton />}
      />
      <TokenList />
    </>
  );
}

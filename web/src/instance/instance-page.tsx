"use client";

import { KeyRound, Plus } from "lucide-react";
import { useState, type ReactElement } from "react";
import { Button } from "@/ui/button";
import { InstanceFrame } from "./instance-frame";
import { NewTenantDialog } from "./new-tenant-dialog";
import { ResetLinkDialog } from "./reset-link-dialog";
import { TenantList } from "./tenant-list";

export function InstancePage(): ReactElement {
  const [dialog, setDialog] = useState<"tenant" | "reset">();
  const close = (): void => setDialog(undefined);
  const actions = (
    <>
      <Button icon={KeyRound} onClick={() => setDialog("reset")}>
        Reset a password
      </Button>
      <Button variant="primary" icon={Plus} onClick={() => setDialog("tenant")}>
        New tenant
      </Button>
    </>
  );
  return (
    <InstanceFrame
      current="/instance"
      description="Every tenant, how far it is trusted, and what it may use."
      actions={actions}
    >
      <TenantList />
      {dialog === "tenant" && <NewTenantDialog onClose={close} />}
      {dialog === "reset" && <ResetLinkDialog onClose={close} />}
    </InstanceFrame>
  );
}

"use client";

import { Building2, Server } from "lucide-react";
import type { ReactElement } from "react";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { DownloadLink } from "@/ui/button";
import { NotAllowed } from "@/ui/not-allowed";
import { PageHeader } from "@/ui/page-header";
import { Tabs } from "@/ui/tabs";
import { AuditEntries } from "./audit-entries";
import { exportAddress, readFilters, toAuditFilter } from "./audit-filter";
import { AuditFilters } from "./audit-filters";

const TENANT_LOG = { label: "This tenant", href: "/audit", icon: Building2 };
const INSTANCE_LOG = { label: "The instance", href: "/audit?log=instance", icon: Server };

export function AuditPage(): ReactElement {
  const viewer = useViewer();
  const [params, setParams] = useUrlFilter();
  const { operator } = viewer.user;
  const auditor = holds(viewer, "audit:read");
  const instance = params.get("log") === "instance" || (operator && !auditor);
  const filters = readFilters(params);
  const filter = toAuditFilter(filters, instance);

  if (!(instance ? operator : auditor)) {
    return (
      <>
        <PageHeader title="Audit log" />
        <NotAllowed advice={instance ? "Ask whoever runs this server." : undefined}>
          {instance
            ? "Only the operator may read the instance’s log."
            : "It takes the permission audit:read, for the whole tenant."}
        </NotAllowed>
      </>
    );
  }
  return (
    <>
      <div>
        <PageHeader
          title="Audit log"
          description={
            instance ? "Accounts and sign-ins, across all tenants." : "Who did what, when, and through which door."
          }
          actions={
            <>
              <DownloadLink href={exportAddress(filter, viewer.tenant.id, "csv")}>Export CSV</DownloadLink>
              <DownloadLink href={exportAddress(filter, viewer.tenant.id, "jsonl")}>Export JSON lines</DownloadLink>
            </>
          }
        />
        {operator && auditor && (
          <Tabs label="Log" tabs={[TENANT_LOG, INSTANCE_LOG]} current={(instance ? INSTANCE_LOG : TENANT_LOG).href} />
        )}
      </div>
      <AuditFilters filters={filters} onChange={setParams} />
      <AuditEntries key={String(instance)} filter={filter} onFilter={setParams} />
    </>
  );
}

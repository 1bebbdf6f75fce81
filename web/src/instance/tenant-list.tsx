import { useState, type ReactElement } from "react";
import { AllTenantsDocument, type ManagedTenantFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { TrustBadge } from "@/quotas/trust-badge";
import { UsageMeters } from "@/quotas/usage-meters";
import { Button } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { QuotasDialog } from "./quotas-dialog";
import { TrustDialog } from "./trust-dialog";

export function TenantList(): ReactElement {
  const paging = usePaging({});
  const { latest, error, refetch } = useLiveCachedQuery(AllTenantsDocument, paging.variables);
  const page = latest?.allTenants;

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!page) return <Loading what="tenants" />;
  return (
    <div className="panel overflow-hidden">
      <ul aria-label="Tenants" className="divide-y">
        {page.nodes.map((tenant) => (
          <TenantItem key={tenant.id} tenant={tenant} />
        ))}
      </ul>
      <Pager paging={paging} page={page} />
    </div>
  );
}

function TenantItem({ tenant }: { tenant: ManagedTenantFragment }): ReactElement {
  const [dialog, setDialog] = useState<"quotas" | "trust">();
  const close = (): void => setDialog(undefined);
  return (
    <li aria-label={tenant.name} className="p-4">
      <div className="mb-3 flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
        <div className="flex min-w-0 flex-wrap items-center gap-x-3 gap-y-1">
          <h2 className="text-base font-semibold wrap-anywhere">{tenant.name}</h2>
          <code className="text-code wrap-anywhere text-muted">{tenant.id}</code>
          <TrustBadge trusted={tenant.trusted} />
        </div>
        <div className="flex gap-2">
          <Button size="small" onClick={() => setDialog("quotas")}>
            Edit quotas
          </Button>
          <Button size="small" onClick={() => setDialog("trust")}>
            Change trust
          </Button>
        </div>
      </div>
      <UsageMeters tenant={tenant} />
      {dialog === "quotas" && <QuotasDialog tenant={tenant} onClose={close} />}
      {dialog === "trust" && <TrustDialog tenant={tenant} onClose={close} />}
    </li>
  );
}

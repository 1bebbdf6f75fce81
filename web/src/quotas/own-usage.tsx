import type { ReactElement } from "react";
import { OwnTenantUsageDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useLiveQuery } from "@/live/use-live-query";
import { Notice } from "@/ui/notice";
import { TrustBadge } from "./trust-badge";
import { UsageMeters } from "./usage-meters";

/** The viewer's tenant, for members who may see all of it. */
export function OwnUsage(): ReactElement | null {
  const { latest: data, error } = useLiveQuery(OwnTenantUsageDocument, {}, ["EDITS"]);
  if (error && !data) return <Notice tone="bad">The tenant’s usage could not be loaded. {describeError(error)}</Notice>;
  if (!data?.viewer.tenant.usage) return null;
  const { tenant } = data.viewer;
  return (
    <section aria-label="Quotas and usage" className="panel p-4">
      <div className="mb-3 flex items-center justify-between gap-3">
        <h2 className="eyebrow wrap-anywhere">Quotas and usage of {tenant.name}</h2>
        <TrustBadge trusted={tenant.trusted} />
      </div>
      <UsageMeters tenant={tenant} />
    </section>
  );
}

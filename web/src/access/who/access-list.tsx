import { ShieldOff } from "lucide-react";
import type { ReactElement } from "react";
import { WhoCanDoWhatDocument, type WhoCanDoWhatQuery } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { PermissionChips } from "../chips";
import { nameOf } from "../directory";

type Held = WhoCanDoWhatQuery["whoCanDoWhat"][number]["permissions"][number];

/** A binding, with the permissions that it gives here. */
type Reason = Held["bindings"][number] & { gives: string[] };

function reasonsFor(held: readonly Held[]): Reason[] {
  const reasons = new Map<string, Reason>();
  for (const { permission, bindings } of held) {
    for (const binding of bindings) {
      reasons.set(binding.id, { ...binding, gives: [...(reasons.get(binding.id)?.gives ?? []), permission] });
    }
  }
  return [...reasons.values()];
}

interface AccessListProps {
  /** Empty for the whole tenant. */
  namespace: string;
  /** Empty for any. */
  permission: string;
}

export function AccessList({ namespace, permission }: AccessListProps): ReactElement {
  const { data, error, refetch } = useLiveCachedQuery(WhoCanDoWhatDocument, { namespace: namespace || undefined });
  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data) return <Loading what="permissions" />;

  const holders = data.whoCanDoWhat.flatMap(({ member, permissions }) => {
    const reasons = reasonsFor(permissions.filter((held) => !permission || held.permission === permission));
    return reasons.length > 0 ? [{ member, reasons }] : [];
  });
  if (holders.length === 0) {
    return (
      <EmptyState icon={ShieldOff} title="Nobody">
        No binding gives that permission here.
      </EmptyState>
    );
  }
  return (
    <ul aria-label="Members with access" className="panel divide-y">
      {holders.map(({ member, reasons }) => (
        <li key={member.id} className="flex flex-col gap-2.5 p-4">
          <h3 className="font-semibold wrap-anywhere">
            {nameOf(member)} {member.serviceAccount && <span className="eyebrow ml-1.5">Service account</span>}
          </h3>
          {reasons.map(({ id, role, namespace: scope, groupId, gives }) => (
            <div key={id} className="grid gap-x-6 gap-y-1.5 md:grid-cols-[18rem_1fr]">
              <p className="wrap-anywhere text-muted">
                As <span className="font-medium text-ink">{role.id}</span> in {scope ?? "the whole tenant"}
                {groupId && `, through the group ${groupId}`}
              </p>
              <div>
                <PermissionChips permissions={gives} />
              </div>
            </div>
          ))}
        </li>
      ))}
    </ul>
  );
}

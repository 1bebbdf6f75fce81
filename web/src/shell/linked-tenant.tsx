import { useSearchParams } from "next/navigation";
import { useEffect, type ReactNode } from "react";
import { Loading } from "@/ui/loading";
import { NotAllowed } from "@/ui/not-allowed";
import { reloadInTenant } from "./tenant-choice";
import { useViewer } from "./use-viewer";

/** Shows a page in the tenant that its address names, as links from Slack and to approvals do. */
export function LinkedTenant({ children }: { children: ReactNode }): ReactNode {
  const { user, tenant, tenants } = useViewer();
  const wanted = useSearchParams().get("tenant") || tenant.id;
  const isMember = tenants.some(({ id }) => id === wanted);
  const isThere = wanted === tenant.id;

  useEffect(() => {
    if (!isThere && isMember) reloadInTenant(wanted);
  }, [isThere, isMember, wanted]);

  if (isThere) return children;
  if (isMember) return <Loading what="the tenant" />;
  return (
    <NotAllowed advice="Ask one of its admins for an invitation, or sign in with another account.">
      This link leads to a tenant that {user.email} is not a member of.
    </NotAllowed>
  );
}

"use client";

import { Activity, Blocks, Database, Files, Layers, LockKeyhole, Plus, Settings2, Users, Workflow } from "lucide-react";
import { usePathname } from "next/navigation";
import type { ReactElement, ReactNode } from "react";
import { NamespaceDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { ancestorsOf } from "@/namespaces/lineage";
import {
  namespaceAccessPath,
  namespaceExecutionsPath,
  namespaceFlowsPath,
  namespacePath,
  newFlowPath,
} from "@/navigation/paths";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { ButtonLink } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { PageHeader } from "@/ui/page-header";
import { Tabs } from "@/ui/tabs";
import { NamespaceContext } from "./use-namespace";

/** The heading and the tabs that a namespace's pages share. */
export function NamespaceFrame({ id, children }: { id: string; children: ReactNode }): ReactElement {
  const viewer = useViewer();
  const pathname = usePathname();
  const { data, error, refetch } = useLiveCachedQuery(NamespaceDocument, { id });
  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data) return <Loading what="the namespace" />;

  const { namespace } = data;
  const permitted = ({ needs }: { needs: string }): boolean => namespace.permissions.includes(needs);
  const above = ancestorsOf(id).filter((ancestor) => holds(viewer, "namespace:read", ancestor));
  const trail = [
    { label: "Namespaces", href: "/namespaces" },
    ...above.map((label) => ({ label, href: namespacePath(label) })),
  ];
  const links = [
    { label: "Flows", href: namespaceFlowsPath(id), icon: Workflow, needs: "flow:read" },
    { label: "Executions", href: namespaceExecutionsPath(id), icon: Activity, needs: "execution:read" },
    { label: "Access", href: namespaceAccessPath(id), icon: Users, needs: "access:read" },
    { label: "New flow", href: newFlowPath(id), icon: Plus, needs: "flow:write" },
  ];
  const tabs = [
    { label: "Overview", href: namespacePath(id), icon: Layers, needs: "namespace:read" },
    { label: "Files", href: namespacePath(id, "files"), icon: Files, needs: "flow:read" },
    { label: "Templates", href: namespacePath(id, "templates"), icon: Blocks, needs: "flow:read" },
    { label: "Keys", href: namespacePath(id, "keys"), icon: Database, needs: "kv:read" },
    { label: "Secrets", href: namespacePath(id, "secrets"), icon: LockKeyhole, needs: "secret:read" },
    { label: "Settings", href: namespacePath(id, "settings"), icon: Settings2, needs: "namespace:read" },
  ];
  const actions = links.filter(permitted).map(({ label, href, icon }) => (
    <ButtonLink size="small" key={href} href={href} icon={icon}>
      {label}
    </ButtonLink>
  ));
  return (
    <NamespaceContext value={namespace}>
      <div>
        <PageHeader trail={trail} title={id} description={namespace.description} actions={actions} />
        <Tabs label="Namespace" tabs={tabs.filter(permitted)} current={pathname} />
      </div>
      {children}
    </NamespaceContext>
  );
}

import { Activity, CodeXml, Grid3x3, Waypoints, Zap } from "lucide-react";
import { usePathname } from "next/navigation";
import type { ReactElement, ReactNode } from "react";
import type { FlowDetailsFragment } from "@/generated/graphql";
import {
  flowDependenciesPath,
  flowExecutionsPath,
  flowGridPath,
  flowPath,
  flowTriggersPath,
  namespaceFlowsPath,
} from "@/navigation/paths";
import { PageHeader } from "@/ui/page-header";
import { Tabs } from "@/ui/tabs";

interface FlowHeaderProps {
  flow: FlowDetailsFragment;
  actions: ReactNode;
}

export function FlowHeader({ flow, actions }: FlowHeaderProps): ReactElement {
  const pathname = usePathname();
  const trail = [
    { label: "Flows", href: "/flows" },
    { label: flow.namespace, href: namespaceFlowsPath(flow.namespace) },
  ];
  const tabs = [
    { label: flow.permissions.includes("flow:write") ? "Editor" : "Source", href: flowPath(flow), icon: CodeXml },
  ];
  if (flow.permissions.includes("execution:read"))
    tabs.push(
      { label: "Executions", href: flowExecutionsPath(flow), icon: Activity },
      { label: "Grid", href: flowGridPath(flow), icon: Grid3x3 },
    );
  tabs.push({ label: "Triggers", href: flowTriggersPath(flow), icon: Zap });
  tabs.push({ label: "Dependencies", href: flowDependenciesPath(flow), icon: Waypoints });
  return (
    <div>
      <PageHeader trail={trail} title={flow.flowId} description={flow.description} actions={actions} />
      <Tabs label="Flow" tabs={tabs} current={pathname} />
    </div>
  );
}

import { Building2, Cpu } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { useViewer } from "@/shell/use-viewer";
import { NotAllowed } from "@/ui/not-allowed";
import { PageHeader } from "@/ui/page-header";
import { Tabs } from "@/ui/tabs";

const TABS = [
  { href: "/instance", label: "Tenants", icon: Building2 },
  { href: "/instance/workers", label: "Workers and queues", icon: Cpu },
] as const;

interface InstanceFrameProps {
  current: (typeof TABS)[number]["href"];
  description: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function InstanceFrame({ current, description, actions, children }: InstanceFrameProps): ReactElement {
  const { operator } = useViewer().user;
  return (
    <>
      <div>
        <PageHeader title="Instance" description={description} actions={operator && actions} />
        {operator && <Tabs label="Instance" tabs={TABS} current={current} />}
      </div>
      {operator ? (
        children
      ) : (
        <NotAllowed advice="Ask whoever runs this server.">Only the operator manages the instance.</NotAllowed>
      )}
    </>
  );
}

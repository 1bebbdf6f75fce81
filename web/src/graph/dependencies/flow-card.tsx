import { FolderTree, TriangleAlert, Workflow } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import type { LinkedFlow } from "@/generated/graphql";
import { flowDependenciesPath, namespaceFlowsPath } from "@/navigation/paths";

interface FlowCardProps {
  flow: LinkedFlow;
  active: boolean;
  /** What its arrows say, for those who can't see them. */
  leadsTo: string;
  tabIndex: number;
}

const CARD =
  "pointer-events-auto flex size-full items-center gap-2 rounded-[0.625rem] border bg-surface px-2.5 shadow-panel";

export function FlowCard({ flow, active, leadsTo, tabIndex }: FlowCardProps): ReactElement {
  const { key, namespace, flowId, missing } = flow;
  const Icon = missing ? TriangleAlert : flowId ? Workflow : FolderTree;
  const content = (
    <>
      <span className="grid size-7 shrink-0 place-items-center rounded-full bg-current/10">
        <Icon className="size-3.5" />
      </span>
      <span className="min-w-0">
        <span className="block truncate text-[0.8125rem]/4.5 font-semibold text-ink">{flowId ?? "Any flow"}</span>
        <span className="block truncate text-xs text-muted">
          {missing && <span className="font-semibold text-bad">Missing · </span>}
          {namespace}
        </span>
        <span className="sr-only">{leadsTo}</span>
      </span>
    </>
  );
  if (missing) {
    return (
      <div
        role="note"
        tabIndex={tabIndex}
        title={`There is no flow ${key}`}
        className={`${CARD} border-dashed border-bad text-bad`}
      >
        {content}
      </div>
    );
  }
  return (
    <Link
      href={flowId ? flowDependenciesPath({ namespace, flowId }) : namespaceFlowsPath(namespace)}
      prefetch={false}
      tabIndex={tabIndex}
      title={key}
      aria-current={active || undefined}
      className={`${CARD} border-line-strong text-accent hover:border-accent ${active ? "ring-2 ring-accent" : ""}`}
    >
      {content}
    </Link>
  );
}

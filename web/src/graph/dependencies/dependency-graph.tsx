import { Waypoints } from "lucide-react";
import { useEffect, useEffectEvent, useMemo, type ReactElement } from "react";
import { DependenciesDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import type { FlowKey } from "@/navigation/paths";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { LazyCanvas } from "../canvas/lazy-canvas";
import { dependencyDiagram } from "./dependency-diagram";
import { FlowCard } from "./flow-card";

/** Those of one flow, of a namespace, or with neither of the whole tenant. */
export function DependencyGraph({ namespace, flowId }: Partial<FlowKey>): ReactElement {
  const { data, failure, refetch } = useLiveQuery(DependenciesDocument, { namespace, flowId }, ["EDITS"]);
  const found = data?.flowDependencies;
  const diagram = useMemo(() => found && dependencyDiagram(found), [found]);

  // The server reads a limited number of flows for each request.
  const readMore = useEffectEvent(() => void refetch().catch(() => undefined));
  const unread = found?.unread ?? 0;
  useEffect(() => {
    if (unread > 0) readMore();
  }, [unread]);

  if (failure) return <QueryError error={failure} retry={refetch} />;
  if (!found || !diagram || (unread > 0 && found.links.length === 0)) return <Loading what="the dependencies" />;
  if (found.links.length === 0 && !found.truncated) {
    return (
      <EmptyState icon={Waypoints} title="No dependencies">
        Flows appear here when one starts another, with a Subflow task, a ForEachItem task or a flow trigger.
      </EmptyState>
    );
  }
  const active = flowId && `${namespace}/${flowId}`;
  return (
    <>
      {unread > 0 && <Notice tone="neutral">Flows still to be read: {unread.toLocaleString()}.</Notice>}
      {found.truncated && (
        <Notice tone="caution">
          There is too much to show, so some flows are left out. Try a namespace or one flow.
        </Notice>
      )}
      <div className="panel relative min-h-96 flex-1 overflow-hidden">
        <LazyCanvas
          key={`${namespace}/${flowId}`}
          label="Dependencies between flows"
          diagram={diagram}
          active={active}
          takesWheel
          draw={(flow, tabIndex) => (
            <FlowCard flow={flow} active={flow.key === active} leadsTo={flow.leadsTo} tabIndex={tabIndex} />
          )}
        />
      </div>
    </>
  );
}

import type { ReactElement, ReactNode } from "react";
import { FlowDocument, type FlowDetailsFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import type { FlowKey } from "@/navigation/paths";
import { RunButton } from "@/run/run-button";
import { Loading } from "@/ui/loading";
import { FlowHeader } from "./flow-header";

interface FlowTabProps {
  flow: FlowKey;
  /** False where a real run could be mistaken for something else. */
  offersRun?: boolean;
  children: (details: FlowDetailsFragment) => ReactNode;
}

/** A page of a flow other than its editor. */
export function FlowTab({ flow, offersRun = true, children }: FlowTabProps): ReactElement {
  const { data, error, refetch } = useLiveCachedQuery(FlowDocument, flow);

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data) return <Loading what="the flow" />;
  const mayStart = offersRun && data.flow.permissions.includes("execution:start");
  return (
    <>
      <FlowHeader flow={data.flow} actions={mayStart && <RunButton flow={flow} />} />
      {children(data.flow)}
    </>
  );
}

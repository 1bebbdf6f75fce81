"use client";

import type { ReactElement } from "react";
import { FlowTab } from "@/flows/flow-tab";
import type { FlowKey } from "@/navigation/paths";
import { DependencyGraph } from "./dependency-graph";

export function FlowDependenciesPage({ namespace, flowId }: FlowKey): ReactElement {
  const flow = { namespace, flowId };
  return <FlowTab flow={flow}>{() => <DependencyGraph {...flow} />}</FlowTab>;
}

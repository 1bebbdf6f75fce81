import { ChartGantt, Network, type LucideIcon } from "lucide-react";
import type { ComponentType } from "react";
import type { LiveExecutionFragment } from "@/generated/graphql";
import { ExecutionGraph } from "@/graph/execution-graph";
import type { Action } from "@/steering/action";
import { Timeline } from "@/task-runs/timeline";

export interface ExecutionViewProps {
  execution: LiveExecutionFragment;
  onShowLogs: (of: { taskId: string; taskRunId?: string }) => void;
  onAction: (action: Action) => void;
}

export interface ExecutionView {
  /** Its name in the address. */
  id: string;
  label: string;
  icon: LucideIcon;
  View: ComponentType<ExecutionViewProps>;
}

/** The first is the default. */
export const EXECUTION_VIEWS: readonly [ExecutionView, ...ExecutionView[]] = [
  // Only the open one is mounted.
  { id: "timeline", label: "Timeline", icon: ChartGantt, View: Timeline },
  { id: "graph", label: "Graph", icon: Network, View: ExecutionGraph },
];

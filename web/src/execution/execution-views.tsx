import { Braces, ChartColumn, ChartGantt, Network, SquareTerminal, type LucideIcon } from "lucide-react";
import type { ComponentType } from "react";
import { ConsoleView } from "@/console/console-view";
import type { LiveExecutionFragment } from "@/generated/graphql";
import { ExecutionGraph } from "@/graph/execution-graph";
import { MetricsView } from "@/metrics/metrics-view";
import { OutputsView } from "@/outputs/outputs-view";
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
  { id: "outputs", label: "Outputs", icon: Braces, View: OutputsView },
  { id: "metrics", label: "Metrics", icon: ChartColumn, View: MetricsView },
  { id: "console", label: "Console", icon: SquareTerminal, View: ConsoleView },
];

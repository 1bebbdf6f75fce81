import { History } from "lucide-react";
import { useMemo, type ReactElement } from "react";
import type { SidePanelProps } from "@/editor/side-panels";
import { flowPath } from "@/navigation/paths";
import { CanvasMessage } from "./canvas/canvas-message";
import { holdsOnlyParts, nodeAtLine, outlineOf } from "./topology/outline";
import { TopologyGraph } from "./topology/topology-graph";
import { useSourceTopology } from "./use-source-topology";

/** The graph of the text in the editor. */
export function SourceGraph({ source, cursorLine, onReveal }: SidePanelProps): ReactElement {
  const { shape, problem } = useSourceTopology(source);
  const outline = useMemo(() => outlineOf(shape?.nodes ?? []), [shape]);

  function content(): ReactElement {
    if (!shape && problem) return <CanvasMessage>There is no graph yet. {problem}</CanvasMessage>;
    if (!shape) return <CanvasMessage busy>Drawing the graph…</CanvasMessage>;
    if (outline.length === 0) return <CanvasMessage>Every task is disabled.</CanvasMessage>;
    return (
      <TopologyGraph
        label="Graph of the flow"
        outline={outline}
        edges={shape.edges}
        active={nodeAtLine(outline, cursorLine)}
        takesWheel
        startsFolded={holdsOnlyParts}
        detailsOf={({ calls }) => ({
          link: calls ? { href: flowPath(calls), label: `Open ${calls.flowId}` } : undefined,
        })}
        onChoose={({ line }) => onReveal(line)}
      />
    );
  }

  return (
    <div className="relative min-h-72 flex-1">
      {content()}
      {shape && problem && (
        <p className="absolute inset-x-0 top-0 flex items-center gap-2 border-b bg-surface px-3 py-1.5 text-xs text-caution">
          <History className="size-3.5 shrink-0" />
          This is the last valid graph. {problem}
        </p>
      )}
    </div>
  );
}

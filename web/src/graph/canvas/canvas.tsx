import "@xyflow/react/dist/base.css";
import "./canvas.css";
import { Background, type Node, type NodeProps, ReactFlow, ReactFlowProvider, ViewportPortal } from "@xyflow/react";
import { Maximize, Minus, Plus } from "lucide-react";
import { createContext, useContext, useMemo, useState, type KeyboardEvent, type ReactElement } from "react";
import { Button } from "@/ui/button";
import { Arrows } from "./arrows";
import { CanvasMessage } from "./canvas-message";
import type { Diagram, Layout } from "./layout";
import { useCamera } from "./use-camera";
import { useLayout } from "./use-layout";
import { MIN_ZOOM } from "./viewport";

export interface CanvasProps<Drawn extends Diagram> {
  label: string;
  /** Memoized by the caller. */
  diagram: Drawn;
  /** The box to keep in sight. */
  active?: string;
  /** The wheel moves the view. Otherwise it scrolls the page. */
  takesWheel?: boolean;
  /** It fills its box, and gives `tabIndex` to its controls: the graph is one stop, and arrow keys move within it. */
  draw: (box: Drawn["boxes"][number], tabIndex: number) => ReactElement;
}

const STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };
const ZOOM_STEP = 1.4;

const Contents = createContext<ReadonlyMap<string, ReactElement>>(new Map());

function BoxNode({ id }: NodeProps): ReactElement | undefined {
  return useContext(Contents).get(id);
}

const NODE_TYPES = { box: BoxNode };

/** Boxes and arrows that lay themselves out, and can be panned and zoomed. It fills the nearest positioned ancestor. */
export function Canvas<Drawn extends Diagram>(props: CanvasProps<Drawn>): ReactElement {
  const { drawn, failed } = useLayout(props.diagram);
  if (failed) return <CanvasMessage>This graph is too large to draw.</CanvasMessage>;
  if (!drawn) return <CanvasMessage busy>Drawing the graph…</CanvasMessage>;
  return (
    <ReactFlowProvider>
      <Drawing {...props} {...drawn} />
    </ReactFlowProvider>
  );
}

function Drawing<Drawn extends Diagram>(props: CanvasProps<Drawn> & { layout: Layout }): ReactElement {
  const { label, diagram, layout, active, takesWheel = false, draw } = props;
  const [current, setCurrent] = useState({ key: active, active });
  if (current.active !== active) setCurrent({ key: active, active });
  const keys = diagram.boxes.map(({ key }) => key);
  const stop = keys.find((key) => key === current.key) ?? keys[0];
  const camera = useCamera(layout, current.key);

  const nodes = useMemo(
    () =>
      Array.from(layout.boxes, ([id, { x, y, width, height }]): Node => {
        return { id, type: "box", position: { x, y }, width, height, data: {} };
      }),
    [layout],
  );
  const contents = new Map(
    diagram.boxes.map((box) => [
      box.key,
      <div
        key={box.key}
        data-box={box.key}
        className="size-full"
        onClick={() => setCurrent({ key: box.key, active })}
        onFocus={({ target }) => {
          // Moving the view under a pointer that is pressed would make it miss its click.
          if (!target.matches(":focus-visible")) return;
          setCurrent({ key: box.key, active });
          camera.reveal(box.key);
        }}
        onKeyDown={(event) => move(event, box.key)}
      >
        {draw(box, box.key === stop ? 0 : -1)}
      </div>,
    ]),
  );

  function move(event: KeyboardEvent<HTMLElement>, from: string): void {
    const step = STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const next = CSS.escape(keys[keys.indexOf(from) + step] ?? from);
    const graph = event.currentTarget.closest(".react-flow");
    graph?.querySelector<HTMLElement>(`[data-box="${next}"] [tabindex]`)?.focus({ preventScroll: true });
  }

  return (
    <div role="group" aria-label={label} className="absolute inset-0 bg-canvas/50">
      <Contents value={contents}>
        <ReactFlow
          aria-label="Arrow keys move between the nodes"
          nodes={nodes}
          nodeTypes={NODE_TYPES}
          nodesDraggable={false}
          nodesConnectable={false}
          nodesFocusable={false}
          elementsSelectable={false}
          disableKeyboardA11y
          // It would take these keys from the editor beside it.
          deleteKeyCode={null}
          panActivationKeyCode={null}
          selectionKeyCode={null}
          minZoom={MIN_ZOOM}
          maxZoom={2}
          zoomOnScroll={false}
          zoomOnDoubleClick={false}
          panOnScroll={takesWheel}
          preventScrolling={takesWheel}
          onMove={(event) => event && camera.release()}
          attributionPosition="bottom-left"
        >
          <Background color="var(--line-strong)" bgColor="transparent" gap={20} />
          <ViewportPortal>
            <Arrows layout={layout} active={active} />
          </ViewportPortal>
        </ReactFlow>
      </Contents>
      <div className="panel absolute right-2 bottom-2 flex rounded-control">
        <Button
          variant="quiet"
          size="small"
          icon={Minus}
          aria-label="Zoom out"
          onClick={() => camera.zoom(1 / ZOOM_STEP)}
        />
        <Button variant="quiet" size="small" icon={Plus} aria-label="Zoom in" onClick={() => camera.zoom(ZOOM_STEP)} />
        <Button variant="quiet" size="small" icon={Maximize} aria-label="Fit the whole graph" onClick={camera.fit} />
      </div>
    </div>
  );
}

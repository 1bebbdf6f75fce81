import dynamic from "next/dynamic";
import type { Canvas } from "./canvas";
import { CanvasMessage } from "./canvas-message";

/** React Flow and ELK are fetched only when a graph is shown. `dynamic` loses the component's type parameter. */
export const LazyCanvas = dynamic(async () => (await import("./canvas")).Canvas, {
  ssr: false,
  loading: () => <CanvasMessage busy>Drawing the graph…</CanvasMessage>,
}) as typeof Canvas;

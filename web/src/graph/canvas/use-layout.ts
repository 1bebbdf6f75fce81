import Elk, { type ELK } from "elkjs/lib/elk-api";
import { useEffect, useState } from "react";
import { type Diagram, type Layout, layOut } from "./layout";

let shared: ELK | undefined;

/** A large graph takes a second or more, which would stop the editor beside it. */
function engine(): ELK {
  return (shared ??= new Elk({
    workerFactory: () => new Worker(new URL("./layout.worker.ts", import.meta.url), { type: "module" }),
  }));
}

interface LaidOut<Drawn> {
  /** The last diagram whose layout is known. It stays while the next is worked out. */
  drawn?: { diagram: Drawn; layout: Layout };
  failed: boolean;
}

export function useLayout<Drawn extends Diagram>(diagram: Drawn): LaidOut<Drawn> {
  // Most edits, and every change of state, leave the shape as it was.
  const shape = JSON.stringify({
    direction: diagram.direction,
    boxes: diagram.boxes.map(({ key, parent, width, height }) => ({ key, parent, width, height })),
    arrows: diagram.arrows,
  });
  const [result, setResult] = useState<{ shape: string; layout?: Layout }>();
  const [drawn, setDrawn] = useState<LaidOut<Drawn>["drawn"]>();

  useEffect(() => {
    let current = true;
    layOut(engine(), JSON.parse(shape) as Diagram).then(
      (layout) => current && setResult({ shape, layout }),
      () => current && setResult({ shape }),
    );
    return () => {
      current = false;
    };
  }, [shape]);

  const layout = result?.shape === shape ? result.layout : undefined;
  if (layout && (drawn?.diagram !== diagram || drawn.layout !== layout)) setDrawn({ diagram, layout });
  return { drawn, failed: result?.shape === shape && !layout };
}

import { useReactFlow, useViewportStore } from "@xyflow/react";
import { useEffect, useEffectEvent, useRef } from "react";
import type { Layout } from "./layout";
import { firstBox, fitted, MIN_ZOOM, READABLE_ZOOM, revealing } from "./viewport";

export interface Camera {
  fit: () => void;
  zoom: (factor: number) => void;
  reveal: (key: string) => void;
  /** The viewer has moved the view, so it is no longer fitted for them. */
  release: () => void;
}

/** Fits the diagram until the viewer moves it, and keeps the `followed` box in sight. */
export function useCamera(layout: Layout, followed: string | undefined): Camera {
  const flow = useReactFlow();
  const width = useViewportStore((state) => state.width);
  const height = useViewportStore((state) => state.height);
  const isReleased = useRef(false);
  const frame = { width, height };

  function release(): void {
    isReleased.current = true;
  }

  function reveal(key: string | undefined, from = flow.getViewport()): void {
    const box = key === undefined ? undefined : layout.boxes.get(key);
    void flow.setViewport(box ? revealing(box, from, frame) : from);
  }

  const settle = useEffectEvent(() => {
    const start = layout.boxes.get(followed ?? "") ?? firstBox(layout);
    reveal(followed, isReleased.current ? undefined : fitted(layout, frame, READABLE_ZOOM, start));
  });
  const follow = useEffectEvent(() => reveal(followed));
  const isReady = flow.viewportInitialized && width > 0;
  useEffect(() => {
    if (isReady) settle();
  }, [isReady, layout, width, height]);
  useEffect(() => {
    if (isReady) follow();
  }, [isReady, followed]);

  return {
    release,
    reveal,
    fit() {
      release();
      void flow.setViewport(fitted(layout, frame, MIN_ZOOM));
    },
    zoom(factor) {
      release();
      void flow.zoomTo(flow.getZoom() * factor);
    },
  };
}

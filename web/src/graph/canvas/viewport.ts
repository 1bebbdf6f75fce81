import type { Viewport } from "@xyflow/react";
import type { Layout, Rectangle, Size } from "./layout";

const MARGIN = 12;
/** Below this, the names can't be read. */
export const READABLE_ZOOM = 0.7;
export const MIN_ZOOM = 0.01;

/** The box that ends highest up. That is never an open group, whose middle may be far from anything to see. */
export function firstBox({ boxes }: Pick<Layout, "boxes">): Rectangle | undefined {
  return [...boxes.values()].sort((a, b) => a.y + a.height - (b.y + b.height))[0];
}

/** All of the diagram, or if that needs less than `minZoom`, the part around `start`. */
export function fitted(diagram: Size, frame: Size, minZoom: number, start?: Rectangle): Viewport {
  const room = { width: frame.width - 2 * MARGIN, height: frame.height - 2 * MARGIN };
  const zoom = Math.max(minZoom, Math.min(1, room.width / diagram.width, room.height / diagram.height));
  const offset = (side: keyof Size, middle: number): number => {
    const spare = room[side] - diagram[side] * zoom;
    return MARGIN + (spare >= 0 ? spare / 2 : Math.max(spare, Math.min(0, room[side] / 2 - middle * zoom)));
  };
  const { x = 0, y = 0, width = 0, height = 0 } = start ?? {};
  return { zoom, x: offset("width", x + width / 2), y: offset("height", y + height / 2) };
}

/** The nearest view that shows a box, or the start of one that is too large. */
export function revealing(box: Rectangle, { x, y, zoom }: Viewport, frame: Size): Viewport {
  const shift = (offset: number, start: number, side: keyof Size): number =>
    Math.max(MARGIN - start * zoom, Math.min(offset, frame[side] - MARGIN - (start + box[side]) * zoom));
  return { zoom, x: shift(x, box.x, "width"), y: shift(y, box.y, "height") };
}

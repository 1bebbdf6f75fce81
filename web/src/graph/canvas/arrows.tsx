import { useId, type ReactElement } from "react";
import type { Layout, Route } from "./layout";

const CORNER = 8;

/** They follow the routes of the layout, which go around the boxes. Those of the `active` box stand out. */
export function Arrows({ layout, active }: { layout: Layout; active?: string }): ReactElement {
  const marker = useId();
  const isActive = ({ from, to }: Route): boolean => from === active || to === active;
  const routes = layout.routes.toSorted((a, b) => Number(isActive(a)) - Number(isActive(b)));
  return (
    <svg aria-hidden width={layout.width} height={layout.height} className="pointer-events-none absolute max-w-none">
      {["fill-muted", "fill-accent"].map((fill, index) => (
        <marker
          key={fill}
          id={marker + index}
          viewBox="0 0 8 8"
          refX={7}
          refY={4}
          markerWidth={4.5}
          markerHeight={4.5}
          orient="auto"
        >
          <path d="M0 0 8 4 0 8z" className={fill} />
        </marker>
      ))}
      {routes.map((route, index) => (
        <g key={index}>
          <path
            d={pathOf(route)}
            fill="none"
            strokeWidth={1.5}
            strokeDasharray={route.dashed ? "4 4" : undefined}
            markerEnd={`url(#${marker}${Number(isActive(route))})`}
            className={isActive(route) ? "stroke-accent" : "stroke-muted"}
          />
          {route.labelAt && (
            <text
              x={route.labelAt.x + route.labelAt.width / 2}
              y={route.labelAt.y + 12}
              textAnchor="middle"
              className="fill-muted text-[11px]"
            >
              {route.label}
            </text>
          )}
        </g>
      ))}
    </svg>
  );
}

function pathOf({ points }: Route): string {
  const steps = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (!before || !after) return `${before ? "L" : "M"}${point.x} ${point.y}`;
    const towards = ({ x, y }: typeof point): string => {
      const share = Math.min(0.5, CORNER / Math.hypot(x - point.x, y - point.y));
      return `${point.x + (x - point.x) * share} ${point.y + (y - point.y) * share}`;
    };
    return `L${towards(before)}Q${point.x} ${point.y} ${towards(after)}`;
  });
  return steps.join("");
}

import type { ReactElement } from "react";
import { formatElapsed } from "@/time/format";
import { ChartCard } from "./chart-card";
import type { PeriodChartProps, Series } from "./period-chart";
import { durationScale } from "./scale";

const LINES = [
  { key: "p95", name: "95th percentile", color: "text-halted", dashes: "4 4", dot: "rotate-45 border bg-surface" },
  { key: "median", name: "Median", color: "text-accent", dashes: undefined, dot: "rounded-full bg-current" },
] as const;

const SERIES: Series[] = LINES.map(({ key, name, color, dot }) => ({
  name,
  mark: <span className={`size-2 shrink-0 border-current ${color} ${dot}`} />,
  text: (period) => (period[key] === null ? "none" : formatElapsed(period[key])),
}));

export function DurationsChart({ periods, namespace }: Pick<PeriodChartProps, "periods" | "namespace">): ReactElement {
  const scale = durationScale(Math.max(...periods.map(({ p95 }) => p95 ?? 0)));
  const height = (duration: number): number => (duration / scale.top) * 100;

  /** A period in which nothing ended leaves a gap. */
  const path = (key: "p95" | "median"): string =>
    periods
      .map(({ [key]: duration }, index) => {
        if (duration === null) return "";
        return `${(periods[index - 1]?.[key] ?? null) === null ? "M" : "L"}${index + 0.5} ${100 - height(duration)}`;
      })
      .join("");

  return (
    <ChartCard
      title="Durations"
      label="Durations in each period"
      nothing={periods.every(({ p95 }) => p95 === null) ? "No execution of this range has run to its end." : undefined}
      {...{ periods, namespace, scale, series: SERIES }}
      column={(period) =>
        LINES.map(
          ({ key, color, dot }) =>
            period[key] !== null && (
              <span
                key={key}
                style={{ bottom: `${height(period[key])}%` }}
                className={`absolute left-1/2 size-1.5 -translate-x-1/2 translate-y-1/2 border-current ${color} ${dot}`}
              />
            ),
        )
      }
    >
      <svg
        aria-hidden
        viewBox={`0 0 ${periods.length} 100`}
        preserveAspectRatio="none"
        className="absolute inset-0 size-full overflow-visible fill-none"
      >
        {LINES.map(({ key, color, dashes }) => (
          <path
            key={key}
            d={path(key)}
            strokeDasharray={dashes}
            strokeLinejoin="round"
            vectorEffect="non-scaling-stroke"
            className={`stroke-current stroke-[1.5] ${color}`}
          />
        ))}
      </svg>
    </ChartCard>
  );
}

import type { ReactElement } from "react";
import { PART_LOOKS } from "@/ui/parts-bar";
import { ChartCard } from "./chart-card";
import type { PeriodChartProps, Series } from "./period-chart";
import { countScale } from "./scale";

/** From the bottom up. Failures stand on the axis, where their heights can be compared. */
const OUTCOMES = [
  { key: "failed", name: "Failed", look: PART_LOOKS.bad },
  { key: "warned", name: "Warning", look: "bg-caution ruled" },
  { key: "stopped", name: "Stopped", look: PART_LOOKS.other },
  { key: "succeeded", name: "Success", look: "bg-good/75" },
  { key: "unfinished", name: "Unfinished", look: "border border-busy bg-busy/15" },
] as const;

const SERIES: Series[] = OUTCOMES.map(({ key, name, look }) => ({
  name,
  mark: <span className={`size-3 shrink-0 rounded-xs ${look}`} />,
  text: ({ outcomes }) => outcomes[key].toLocaleString(),
}));

export function OutcomesChart({ periods, namespace }: Pick<PeriodChartProps, "periods" | "namespace">): ReactElement {
  const highest = Math.max(...periods.map(({ outcomes }) => outcomes.total));
  const scale = countScale(highest);
  return (
    <ChartCard
      title="Outcomes"
      label="Executions in each period"
      nothing={highest === 0 ? "No execution was started in this range." : undefined}
      {...{ periods, namespace, scale, series: SERIES }}
      column={({ outcomes }) => (
        <span
          style={{ height: `${(outcomes.total / scale.top) * 100}%` }}
          className="absolute inset-x-[16%] bottom-px flex flex-col-reverse gap-px"
        >
          {/* The least height keeps one failure among thousands in sight. */}
          {OUTCOMES.filter(({ key }) => outcomes[key] > 0).map(({ key, look }) => (
            <span
              key={key}
              style={{ flexGrow: outcomes[key] }}
              className={`min-h-0.5 basis-0 last:rounded-t-xs ${look}`}
            />
          ))}
        </span>
      )}
    />
  );
}

import type { ReactElement } from "react";
import type { MetricSummary } from "@/generated/graphql";
import { formatMetric } from "./format";

interface MetricCardProps {
  summary: MetricSummary;
  chosen: boolean;
  onChoose: () => void;
}

export function MetricCard({ summary, chosen, onChoose }: MetricCardProps): ReactElement {
  const { name, type, count, sum, min, max } = summary;
  const format = (value: number): string => formatMetric(type, value, 6);
  // Gauges don't add up.
  const [figure, meaning] = type === "gauge" ? [sum / count, "on average"] : [sum, "in all"];
  return (
    <li className={`panel flex flex-col gap-1 px-4 py-3 ${chosen ? "ring-2 ring-accent" : ""}`}>
      <div className="flex items-baseline justify-between gap-3">
        <button
          type="button"
          aria-pressed={chosen}
          onClick={onChoose}
          className="link text-left font-mono text-code font-semibold wrap-anywhere"
        >
          {name}
        </button>
        <span className="eyebrow">{type}</span>
      </div>
      <p className="text-xl font-semibold tracking-tight wrap-anywhere tabular-nums">
        {format(figure)}{" "}
        {count > 1 && <span className="text-xs font-normal tracking-normal text-muted">{meaning}</span>}
      </p>
      {count > 1 && <Bars summary={summary} />}
      <p className="mt-auto text-xs wrap-anywhere text-muted tabular-nums">
        {count > 1
          ? `${count.toLocaleString()} values, from ${format(min)} to ${format(max)}`
          : `From ${summary.bars[0]?.taskId}`}
      </p>
    </li>
  );
}

const [HEIGHT, STEP, FEWEST_PLACES] = [48, 10, 12];

/** The bars stand on zero, and hang from it for values below. */
function Bars({ summary: { name, type, bars } }: Pick<MetricCardProps, "summary">): ReactElement {
  const means = bars.map(({ mean }) => mean);
  const [top, bottom] = [Math.max(0, ...means), Math.min(0, ...means)];
  // Halved, so that the span of two very large values is still a number.
  const y = (value: number): number => ((top / 2 - value / 2) / (top / 2 - bottom / 2 || 1)) * (HEIGHT - 1);
  return (
    <svg
      role="img"
      aria-label={`${name} across task runs`}
      viewBox={`0 0 ${Math.max(bars.length, FEWEST_PLACES) * STEP} ${HEIGHT}`}
      preserveAspectRatio="none"
      className="my-1 h-12 w-full border-b fill-accent/75"
    >
      {bars.map(({ taskId, count, mean }, index) => (
        <rect
          key={index}
          x={index * STEP}
          width={STEP - 2}
          y={top === bottom ? HEIGHT - 1 : Math.min(y(mean), y(0))}
          height={Math.abs(y(mean) - y(0)) + 1}
          className="hover:fill-accent"
        >
          <title>{`${taskId}: ${formatMetric(type, mean, 6)}${count > 1 ? `, the mean of ${count} values` : ""}`}</title>
        </rect>
      ))}
    </svg>
  );
}

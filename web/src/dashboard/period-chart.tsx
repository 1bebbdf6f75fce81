import Link from "next/link";
import { useState, type KeyboardEvent, type ReactElement, type ReactNode } from "react";
import type { ChartPeriodFragment } from "@/generated/graphql";
import { listPath } from "./links";
import { axisLabels, periodName } from "./periods";
import type { Scale } from "./scale";

export interface Series {
  readonly name: string;
  /** How it looks in the chart. */
  readonly mark: ReactNode;
  readonly text: (period: ChartPeriodFragment) => string;
}

export interface PeriodChartProps {
  label: string;
  periods: readonly ChartPeriodFragment[];
  namespace: string | undefined;
  series: readonly Series[];
  scale: Scale;
  /** What stands in a period's column. */
  column: (period: ChartPeriodFragment) => ReactNode;
  /** What is drawn across the columns. */
  children?: ReactNode;
}

/** Axes, and a column for each period that links to its executions. Together the columns are one stop for Tab. */
export function PeriodChart(props: PeriodChartProps): ReactElement {
  const { label, periods, namespace, series, scale, column, children } = props;
  const [focused, setFocused] = useState(Infinity);
  const [pointed, setPointed] = useState<number>();
  const last = periods.length - 1;
  const stop = Math.min(focused, last);
  const across = (index: number): string => `${(index / periods.length) * 100}%`;
  const shown = pointed === undefined ? undefined : periods[pointed];

  function move(event: KeyboardEvent<HTMLElement>): void {
    if (event.key === "Escape") setPointed(undefined);
    const target = { ArrowLeft: stop - 1, ArrowRight: stop + 1, Home: 0, End: last }[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.currentTarget.querySelectorAll("a")[target]?.focus();
  }

  return (
    <div className="relative mt-6 mr-4 mb-8 ml-15 min-h-44 flex-1 text-[0.6875rem] text-muted tabular-nums">
      <div aria-hidden className="absolute inset-0 flex flex-col-reverse justify-between">
        {scale.labels.map((text) => (
          <div key={text} className="relative border-t border-dashed first:border-solid first:border-line-strong">
            <span className="absolute right-full mr-2 -translate-y-1/2 whitespace-nowrap">{text}</span>
          </div>
        ))}
      </div>
      <div aria-hidden className="absolute inset-x-0 top-full mt-1.5">
        {axisLabels(periods).map(({ index, text }) => (
          <span
            key={index}
            style={{ left: across(index + 0.5) }}
            className="absolute -translate-x-1/2 whitespace-nowrap max-sm:even:hidden"
          >
            {text}
          </span>
        ))}
      </div>
      {children}
      <div
        role="group"
        aria-label={label}
        onKeyDown={move}
        onPointerLeave={() => setPointed(undefined)}
        onBlur={() => setPointed(undefined)}
        className="absolute inset-0 flex"
      >
        {periods.map((period, index) => (
          <Link
            key={period.from}
            href={listPath({ namespace, from: period.from, to: period.to })}
            prefetch={false}
            tabIndex={index === stop ? 0 : -1}
            aria-label={`${periodName(period)}: ${series.map(({ name, text }) => `${name} ${text(period)}`).join(", ")}`}
            onPointerEnter={() => setPointed(index)}
            onFocus={() => {
              setFocused(index);
              setPointed(index);
            }}
            className="relative min-w-0 flex-1 rounded-t-sm outline-offset-0 hover:bg-ink/6"
          >
            {column(period)}
          </Link>
        ))}
      </div>
      {shown && pointed !== undefined && (
        <div
          aria-hidden
          style={pointed > last / 2 ? { right: across(periods.length - pointed) } : { left: across(pointed + 1) }}
          className="panel pointer-events-none absolute top-0 z-10 mx-2 w-max max-w-1/2 p-3 text-xs text-ink shadow-float"
        >
          <p className="mb-1.5 font-semibold">{periodName(shown)}</p>
          {series.map(({ name, mark, text }) => (
            <p key={name} className="flex items-center gap-2 py-0.5">
              {mark}
              <span className="flex-1 text-muted">{name}</span>
              {text(shown)}
            </p>
          ))}
        </div>
      )}
    </div>
  );
}

import type { ReactElement } from "react";

/** How many of a number of places are taken, as a bar and in words. More may be taken than there are. */
export function Occupancy({ taken, total }: { taken: number; total: number }): ReactElement {
  const share = taken === 0 ? 0 : Math.min(1, taken / total);
  return (
    <span className="flex items-center gap-2.5 whitespace-nowrap tabular-nums">
      <span className="h-1.5 w-20 shrink-0 overflow-hidden rounded-full bg-line">
        <span
          style={{ width: `${share * 100}%` }}
          className={`block h-full ${share === 1 ? "bg-caution" : "bg-accent"}`}
        />
      </span>
      {taken.toLocaleString()} of {total.toLocaleString()}
    </span>
  );
}

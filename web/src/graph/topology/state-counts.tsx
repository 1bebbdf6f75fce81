import type { ReactElement } from "react";
import { StateIcon } from "@/states/state-badge";
import { STATES } from "@/states/states";
import type { Counts } from "./outline";

export function ranOften({ counts }: { counts: Counts }): boolean {
  return counts.some(({ count }, index) => index > 0 || count > 1);
}

export function describeCounts(counts: Counts): string {
  return counts.map(({ state, count }) => `${count.toLocaleString()} ${STATES[state].label.toLowerCase()}`).join(", ");
}

export function StateCounts({ counts }: { counts: Counts }): ReactElement {
  const words = describeCounts(counts);
  return (
    <span role="img" aria-label={words} title={words} className="inline-flex gap-2 align-top tabular-nums">
      {counts.map(({ state, count }) => (
        <span key={state} className="inline-flex items-center gap-0.5">
          <StateIcon state={state} />
          {count.toLocaleString()}
        </span>
      ))}
    </span>
  );
}

import { X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Button } from "@/ui/button";
import type { Selection } from "./use-selection";

interface SelectionBarProps {
  selection: Selection;
  /** By default, how many rows are chosen. */
  summary?: ReactNode;
  children: ReactNode;
}

/** It follows the list and keeps to the bottom of the window, so that no row moves when the first is chosen. */
export function SelectionBar({ selection, summary, children }: SelectionBarProps): ReactElement | null {
  if (selection.keys.length === 0) return null;
  return (
    <section
      aria-label="Selection"
      className="panel sticky bottom-4 z-20 flex flex-wrap items-center gap-x-4 gap-y-2 border-accent/50 p-2 pr-3 shadow-float"
    >
      <div className="flex grow items-center gap-2">
        <Button size="small" variant="quiet" icon={X} aria-label="Clear the selection" onClick={selection.clear} />
        <p aria-live="polite" className="font-medium tabular-nums">
          {summary ?? `${selection.keys.length} selected`}
        </p>
      </div>
      <div className="flex flex-wrap gap-2">{children}</div>
    </section>
  );
}

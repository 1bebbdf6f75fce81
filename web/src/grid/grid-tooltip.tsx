import type { ReactElement } from "react";
import type { GridColumnFragment, TaskOutcomeFragment } from "@/generated/graphql";
import { describeCounts, ranOften } from "@/graph/topology/state-counts";
import { StateBadge } from "@/states/state-badge";
import { formatDateTime } from "@/time/format";
import { Elapsed } from "@/time/time";

interface GridTooltipProps {
  execution: GridColumnFragment;
  /** Without one, it is about the whole execution. */
  task?: TaskOutcomeFragment;
  /** Where the cell is in the window. */
  cell: DOMRect;
}

const [WIDTH, HEIGHT, GAP] = [240, 120, 6];

export function GridTooltip({ execution, task, cell }: GridTooltipProps): ReactElement {
  const left = Math.max(GAP, Math.min(cell.right + GAP, innerWidth - WIDTH - 3 * GAP));
  const side =
    cell.bottom + HEIGHT > innerHeight ? { bottom: innerHeight - cell.top + GAP } : { top: cell.bottom + GAP };
  const [from, to] = task ? [task.startedAt, task.endedAt] : [execution.createdAt, execution.endedAt];
  const attempts = task?.attemptCount ?? 0;
  return (
    <div
      role="tooltip"
      style={{ left, width: WIDTH, ...side }}
      className="panel pointer-events-none fixed z-40 space-y-1 p-3 text-xs shadow-float"
    >
      <div className="flex items-center justify-between gap-2">
        <span className="truncate text-sm font-semibold">{task?.taskId ?? "Execution"}</span>
        <StateBadge state={(task ?? execution).state} />
      </div>
      {task && ranOften(task) ? (
        <p>{describeCounts(task.counts)}</p>
      ) : (
        <p>
          {from && <Elapsed from={from} to={to} />}
          {attempts > 1 && ` · ${attempts} attempts`}
        </p>
      )}
      <p className="text-muted">
        {formatDateTime(execution.createdAt)} · revision {execution.revision}
      </p>
    </div>
  );
}

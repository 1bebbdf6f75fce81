import Link from "next/link";
import type { ReactElement } from "react";
import type { GridColumnFragment } from "@/generated/graphql";
import { executionPath } from "@/navigation/paths";
import { StateIcon } from "@/states/state-badge";
import { STATES } from "@/states/states";
import { formatDateTime, formatElapsed } from "@/time/format";
import { useNow } from "@/time/use-now";

/** The head of the grid: a bar for each execution, as tall as it took. */
export function DurationBars({ columns }: { columns: readonly GridColumnFragment[] }): ReactElement {
  const now = useNow(columns.some(({ endedAt }) => !endedAt) ? 1000 : null);
  const durationOf = ({ createdAt, endedAt }: GridColumnFragment): number =>
    Math.max(0, (endedAt ? Date.parse(endedAt) : now) - Date.parse(createdAt));
  const longest = Math.max(1, ...columns.map(durationOf));
  return (
    <tr className="border-b">
      <th scope="col" className="sticky left-0 z-10 bg-surface p-0 font-normal">
        <div className="flex h-28 flex-col justify-between px-4 pt-2 pb-1.5">
          <span className="text-right text-xs text-muted tabular-nums">{formatElapsed(longest)}</span>
          <span className="eyebrow text-left">Task</span>
        </div>
      </th>
      {columns.map((execution, index) => {
        const { id, state, createdAt, revision } = execution;
        const isNewRevision = revision !== (columns[index - 1]?.revision ?? revision);
        return (
          <th
            key={id}
            scope="col"
            className={`p-0 ${isNewRevision ? "border-l border-dashed border-line-strong" : ""}`}
          >
            <Link
              href={executionPath(id)}
              prefetch={false}
              tabIndex={index === columns.length - 1 ? 0 : -1}
              data-execution={id}
              aria-label={`Execution of ${formatDateTime(createdAt)}: ${STATES[state].label}, ${formatElapsed(durationOf(execution))}`}
              className={`flex h-28 w-7 flex-col items-center justify-end gap-1.5 rounded-sm pb-2 -outline-offset-2 hover:bg-ink/6 ${STATES[state].color}`}
            >
              <span
                style={{ height: 2 + (66 * durationOf(execution)) / longest }}
                className={`w-3.5 rounded-t-sm bg-current/75 ${STATES[state].active ? "flowing" : ""}`}
              />
              <StateIcon state={state} />
            </Link>
          </th>
        );
      })}
      <td className="w-full" />
    </tr>
  );
}

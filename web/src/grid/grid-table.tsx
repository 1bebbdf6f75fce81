import { useMemo, useState, type ReactElement } from "react";
import type { GridColumnFragment, ShapeNodeFragment } from "@/generated/graphql";
import { holdsOnlyParts, outlineOf } from "@/graph/topology/outline";
import { useFolding } from "@/graph/topology/use-folding";
import { Button } from "@/ui/button";
import { DurationBars } from "./duration-bars";
import { GridHints } from "./grid-hints";
import { GridRow } from "./grid-row";
import { moveFocus } from "./move-focus";
import { rowsOf } from "./rows";

const ROWS_AT_A_TIME = 100;

interface GridTableProps {
  nodes: readonly ShapeNodeFragment[];
  /** Newest first. */
  executions: readonly GridColumnFragment[];
}

function scrollToNewest(element: HTMLElement | null): void {
  element?.scrollTo({ left: element.scrollWidth });
}

export function GridTable({ nodes, executions }: GridTableProps): ReactElement {
  const [limit, setLimit] = useState(ROWS_AT_A_TIME);
  const columns = executions
    .toReversed()
    .map((execution) => ({ ...execution, outcomes: new Map(execution.taskSummaries.map((one) => [one.taskId, one])) }));
  const outline = useMemo(() => {
    const ran = executions.flatMap(({ taskSummaries }) => taskSummaries.map(({ taskId }) => taskId));
    return outlineOf(rowsOf(nodes, ran));
  }, [nodes, executions]);
  const { shown, toggle } = useFolding(outline, holdsOnlyParts);

  return (
    <GridHints executions={executions}>
      <div ref={scrollToNewest} className="relative overflow-x-auto pb-2">
        <table aria-label="Tasks by execution" onKeyDown={moveFocus} className="w-full">
          <thead>
            <DurationBars columns={columns} />
          </thead>
          <tbody>
            {shown.slice(0, limit).map((node) => (
              <GridRow key={node.key} node={node} columns={columns} onToggle={() => toggle(node)} />
            ))}
          </tbody>
        </table>
      </div>
      {shown.length > limit && (
        <Button variant="quiet" size="small" className="mx-2 mb-2" onClick={() => setLimit(limit + ROWS_AT_A_TIME)}>
          Show more tasks ({(shown.length - limit).toLocaleString()} left)
        </Button>
      )}
    </GridHints>
  );
}

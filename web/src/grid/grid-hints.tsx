import { useState, type ReactElement, type ReactNode, type SyntheticEvent } from "react";
import type { GridColumnFragment } from "@/generated/graphql";
import { GridTooltip } from "./grid-tooltip";

interface GridHintsProps {
  executions: readonly GridColumnFragment[];
  children: ReactNode;
}

/** One tooltip serves every link with `data-execution`, so that pointing at a cell does not draw the table again. */
export function GridHints({ executions, children }: GridHintsProps): ReactElement {
  const [pointed, setPointed] = useState<{ data: DOMStringMap; cell: DOMRect }>();
  const execution = executions.find(({ id }) => id === pointed?.data.execution);
  const task = execution?.taskSummaries.find(({ taskId }) => taskId === pointed?.data.task);

  function point({ target }: SyntheticEvent): void {
    const link = (target as Element).closest<HTMLElement>("[data-execution]");
    setPointed(link ? { data: link.dataset, cell: link.getBoundingClientRect() } : undefined);
  }

  function leave(): void {
    setPointed(undefined);
  }

  return (
    <div
      onMouseOver={point}
      onFocus={point}
      onMouseLeave={leave}
      onBlur={leave}
      onKeyDown={({ key }) => key === "Escape" && leave()}
    >
      {children}
      {pointed && execution && <GridTooltip execution={execution} task={task} cell={pointed.cell} />}
    </div>
  );
}

import { ChevronDown, ChevronRight } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import type { TaskOutcomeFragment } from "@/generated/graphql";
import { describeCounts, ranOften } from "@/graph/topology/state-counts";
import type { Folding } from "@/graph/topology/use-folding";
import { executionPath } from "@/navigation/paths";
import { StateIcon } from "@/states/state-badge";
import { STATES } from "@/states/states";

interface GridRowProps {
  node: Folding["shown"][number];
  columns: readonly { id: string; outcomes: ReadonlyMap<string, TaskOutcomeFragment> }[];
  onToggle: () => void;
}

const INDENT = 14;

export function GridRow({ node, columns, onToggle }: GridRowProps): ReactElement {
  const Chevron = node.folded ? ChevronRight : ChevronDown;
  return (
    <tr className="group hover:bg-sunken">
      <th scope="row" className="sticky left-0 z-10 bg-surface p-0 text-left font-normal group-hover:bg-sunken">
        <div
          style={{ paddingLeft: 6 + node.ancestors.length * INDENT }}
          className="flex h-7 w-40 items-center pr-3 sm:w-64"
        >
          <span className="size-6 shrink-0">
            {node.children.length > 0 && (
              <button
                type="button"
                aria-label={`${node.folded ? "Unfold" : "Fold"} ${node.label}`}
                onClick={onToggle}
                className="grid size-6 place-items-center rounded-sm text-muted -outline-offset-2 hover:text-ink"
              >
                <Chevron className="size-3.5" />
              </button>
            )}
          </span>
          <span title={node.label} className="truncate text-xs text-muted">
            <span className={node.kind === "TASK" ? "mr-1 text-[0.8125rem] font-medium text-ink" : ""}>
              {node.label}
            </span>{" "}
            <span className="max-sm:hidden">{node.type?.split(".").at(-1)}</span>
          </span>
        </div>
      </th>
      {columns.map(({ id, outcomes }) => {
        const outcome = outcomes.get(node.key);
        return (
          <td key={id} className="p-0">
            {outcome && (
              <Link
                href={`${executionPath(id)}?task=${encodeURIComponent(node.key)}`}
                prefetch={false}
                tabIndex={-1}
                data-execution={id}
                data-task={node.key}
                aria-label={`${node.label}: ${ranOften(outcome) ? describeCounts(outcome.counts) : STATES[outcome.state].label}`}
                className={`m-0.5 grid size-6 scroll-ml-64 place-items-center rounded-[0.3125rem] bg-current/12 outline-offset-0 hover:bg-current/30 ${STATES[outcome.state].color}`}
              >
                <StateIcon state={outcome.state} />
              </Link>
            )}
          </td>
        );
      })}
      <td />
    </tr>
  );
}

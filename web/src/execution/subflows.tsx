import Link from "next/link";
import type { ReactElement } from "react";
import { SubflowsDocument } from "@/generated/graphql";
import { useLiveQuery } from "@/live/use-live-query";
import { executionPath } from "@/navigation/paths";
import { StateIcon } from "@/states/state-badge";
import { STATES } from "@/states/states";
import { FactSection } from "@/ui/facts";

/** The newest executions that this one started. Each is also linked from its task run. */
export function Subflows({ parentId }: { parentId: string }): ReactElement | null {
  // A subflow that is not waited for outlives its parent, so the changes of the parent would not do.
  const { latest } = useLiveQuery(SubflowsDocument, { parentId }, ["EXECUTIONS"]);
  const { nodes = [], totalCount = 0 } = latest?.executions ?? {};
  if (nodes.length === 0) return null;
  return (
    <FactSection title="Subflows">
      <ul className="space-y-1.5 text-[0.8125rem]">
        {nodes.map(({ id, flowId, state }) => (
          <li key={id} className="flex items-center gap-2">
            <StateIcon state={state} />
            <Link href={executionPath(id)} prefetch={false} className="link flex-1 truncate">
              {flowId}
            </Link>
            <span className="text-xs text-muted">{STATES[state].label}</span>
          </li>
        ))}
        {totalCount > nodes.length && (
          <li className="text-muted">and {(totalCount - nodes.length).toLocaleString()} more</li>
        )}
      </ul>
    </FactSection>
  );
}

import Link from "next/link";
import type { ReactElement } from "react";
import { SelectAllBox, SelectBox } from "@/bulk/select-box";
import type { Selection } from "@/bulk/use-selection";
import { describeStarter } from "@/execution/starter";
import type { ExecutionRowFragment } from "@/generated/graphql";
import { executionPath } from "@/navigation/paths";
import { StateBadge } from "@/states/state-badge";
import { Ago, Elapsed } from "@/time/time";
import { Labels } from "@/labels/labels";

function starterOf({ startedBy, triggerId }: ExecutionRowFragment): string {
  if (startedBy) return describeStarter(startedBy);
  return triggerId ? `Trigger ${triggerId}` : "—";
}

export function ExecutionTable({
  executions,
  selection,
}: {
  executions: ExecutionRowFragment[];
  selection: Selection;
}): ReactElement {
  return (
    <table className="data-table">
      <thead>
        <tr>
          <th className="w-8 pr-0">
            <SelectAllBox selection={selection} />
          </th>
          <th className="w-32">State</th>
          <th>Flow</th>
          <th className="max-xl:hidden">Labels</th>
          <th className="max-md:hidden">Started by</th>
          <th className="max-sm:hidden">Started</th>
          <th className="text-right max-sm:hidden">Duration</th>
        </tr>
      </thead>
      <tbody className="text-[0.8125rem]">
        {executions.map((execution) => (
          <tr key={execution.id}>
            <td className="pr-0">
              <SelectBox selection={selection} id={execution.id} name={`${execution.flowId} ${execution.id}`} />
            </td>
            <td className="max-sm:pr-0">
              <StateBadge state={execution.state} />
            </td>
            <td className="w-1/3 max-w-0 py-2 max-sm:w-full">
              <Link
                href={executionPath(execution.id)}
                prefetch={false}
                className="covering-link block truncate text-sm font-semibold"
              >
                {execution.flowId}
              </Link>
              <p className="truncate text-xs text-muted">
                <span className="sm:hidden">
                  <Ago instant={execution.createdAt} /> ·{" "}
                </span>
                {execution.namespace} · revision {execution.revision}
                <span className="max-lg:hidden">
                  {" "}
                  · <span className="font-mono">{execution.id}</span>
                </span>
              </p>
            </td>
            <td className="max-xl:hidden">
              <Labels labels={execution.labels} />
            </td>
            <td className="wrap-anywhere text-muted max-md:hidden">{starterOf(execution)}</td>
            <td className="text-muted max-sm:hidden">
              <Ago instant={execution.createdAt} />
            </td>
            <td className="w-28 text-right max-sm:hidden">
              <Elapsed from={execution.createdAt} to={execution.endedAt} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

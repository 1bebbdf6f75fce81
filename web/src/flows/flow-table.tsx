import Link from "next/link";
import type { ReactElement } from "react";
import { SelectAllBox, SelectBox } from "@/bulk/select-box";
import type { Selection } from "@/bulk/use-selection";
import type { FlowRowFragment } from "@/generated/graphql";
import { executionPath, flowPath } from "@/navigation/paths";
import { StateBadge } from "@/states/state-badge";
import { Ago } from "@/time/time";
import { Labels } from "@/labels/labels";
import { MarkdownLine } from "@/ui/markdown";
import { flowName } from "./flow-selection";

export function FlowTable({ flows, selection }: { flows: FlowRowFragment[]; selection: Selection }): ReactElement {
  return (
    <table className="data-table">
      <thead>
        <tr>
          <th className="w-8 pr-0">
            <SelectAllBox selection={selection} />
          </th>
          <th>Flow</th>
          <th className="max-md:hidden">Namespace</th>
          <th className="max-xl:hidden">Labels</th>
          <th>Last execution</th>
          <th className="max-md:hidden">Saved</th>
        </tr>
      </thead>
      <tbody>
        {flows.map((flow) => (
          <FlowRow key={flowPath(flow)} flow={flow} selection={selection} />
        ))}
      </tbody>
    </table>
  );
}

function FlowRow({ flow, selection }: { flow: FlowRowFragment; selection: Selection }): ReactElement {
  const last = flow.lastExecution;
  return (
    <tr>
      <td className="pr-0">
        <SelectBox selection={selection} id={flowName(flow)} name={flow.flowId} />
      </td>
      <td className="w-2/5 max-w-0 max-md:w-full">
        <div className="flex items-center gap-2">
          <Link href={flowPath(flow)} prefetch={false} className="covering-link block truncate font-semibold">
            {flow.flowId}
          </Link>
          {flow.disabled && <StateBadge state="CANCELLED" label="Disabled" />}
        </div>
        <p className="truncate text-[0.8125rem] text-muted md:hidden">{flow.namespace}</p>
        <p className="truncate text-[0.8125rem] text-muted max-md:hidden">
          {flow.description && <MarkdownLine>{flow.description}</MarkdownLine>}
        </p>
      </td>
      <td className="font-mono text-code wrap-anywhere text-muted max-md:hidden">{flow.namespace}</td>
      <td className="max-xl:hidden">
        <Labels labels={flow.labels} />
      </td>
      <td className="text-[0.8125rem] text-muted">
        {last ? (
          <Link
            href={executionPath(last.id)}
            prefetch={false}
            className="relative inline-flex items-center gap-2 rounded-full hover:text-ink"
          >
            <StateBadge state={last.state} />
            <span className="max-sm:hidden">
              <Ago instant={last.createdAt} />
            </span>
          </Link>
        ) : flow.permissions.includes("execution:read") ? (
          "Never run"
        ) : (
          "Hidden from you"
        )}
      </td>
      <td className="text-[0.8125rem] whitespace-nowrap text-muted max-md:hidden">
        <Ago instant={flow.savedAt} /> · revision {flow.revision}
      </td>
    </tr>
  );
}

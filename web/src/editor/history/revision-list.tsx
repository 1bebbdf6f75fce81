import type { ReactElement } from "react";
import { RevisionPageDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import type { FlowKey } from "@/navigation/paths";
import { formatDateTime } from "@/time/format";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";

export interface Comparison {
  from: number;
  to: number;
}

interface RevisionListProps {
  flow: FlowKey;
  compared: Comparison;
  onChange: (compared: Comparison) => void;
}

const SIDES = ["from", "to"] as const;

export function RevisionList({ flow, compared, onChange }: RevisionListProps): ReactElement {
  const paging = usePaging(flow);
  const { latest, failure, refetch } = useLiveQuery(RevisionPageDocument, { ...flow, ...paging.variables }, ["EDITS"]);
  if (failure) return <QueryError error={failure} retry={refetch} />;
  if (!latest) return <Loading what="the revisions" />;
  return (
    <div className="panel overflow-hidden">
      <div className="max-h-64 overflow-y-auto lg:max-h-[60vh]">
        <table aria-label="Revisions" className="w-full text-[0.8125rem]">
          <thead>
            <tr className="eyebrow *:px-3 *:py-2.5">
              <th className="text-left">Revision</th>
              <th>From</th>
              <th>To</th>
            </tr>
          </thead>
          <tbody>
            {latest.flowRevisions.nodes.map(({ revision, savedAt, savedBy }) => (
              <tr key={revision} className="border-t has-checked:bg-sunken">
                <td className="w-full px-3 py-2 wrap-anywhere">
                  <span className="mr-2 font-semibold tabular-nums">{revision}</span>
                  {formatDateTime(savedAt)}
                  <span className="block text-muted">{savedBy}</span>
                </td>
                {SIDES.map((side) => (
                  <td key={side} className="text-center">
                    <input
                      type="radio"
                      name={side}
                      aria-label={`Compare ${side} revision ${revision}`}
                      checked={compared[side] === revision}
                      onChange={() => onChange({ ...compared, [side]: revision })}
                      className="size-4 accent-accent"
                    />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager paging={paging} page={latest.flowRevisions} />
    </div>
  );
}

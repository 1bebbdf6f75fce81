import type { ReactElement } from "react";
import type { FlowDetailsFragment } from "@/generated/graphql";
import { formatDateTime } from "@/time/format";

interface RevisionSelectProps {
  flow: Pick<FlowDetailsFragment, "revisions">;
  value: number;
  onChange: (revision: number) => void;
}

export function RevisionSelect({ flow, value, onChange }: RevisionSelectProps): ReactElement {
  return (
    <select
      aria-label="Revision"
      value={value}
      onChange={(event) => onChange(Number(event.target.value))}
      className="control h-8 max-w-full"
    >
      {flow.revisions.map(({ revision, savedAt, savedBy }) => (
        <option key={revision} value={revision}>
          {[`Revision ${revision}`, formatDateTime(savedAt), savedBy].filter(Boolean).join(" · ")}
        </option>
      ))}
      {!flow.revisions.some(({ revision }) => revision === value) && <option value={value}>Revision {value}</option>}
    </select>
  );
}

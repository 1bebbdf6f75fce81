import { ArrowRight } from "lucide-react";
import type { ReactElement } from "react";
import type { PipelineRunFragment } from "@/generated/graphql";

/** `tone` is for a count that is not zero. */
const COUNTS = [
  { name: "received", heading: "Received", meaning: "Records that came in, each counted once", tone: "" },
  { name: "sent", heading: "Sent", meaning: "Records that it passed on or wrote", tone: "" },
  { name: "failed", heading: "Failed", meaning: "Records that were given up", tone: "font-semibold text-bad" },
  {
    name: "redelivered",
    heading: "Redelivered",
    meaning: "Deliveries of a record after its first",
    tone: "font-semibold text-caution",
  },
  {
    name: "restarts",
    heading: "Restarts",
    meaning: "How often a copy of the stage died or timed out",
    tone: "font-semibold text-caution",
  },
] as const;

const STACKED_CELL = "max-md:border-0 max-md:p-0";

interface StageTableProps {
  label: string;
  stages: PipelineRunFragment["stages"];
}

/** On a narrow screen, a stage's counts stand in a grid under its name. */
export function StageTable({ label, stages }: StageTableProps): ReactElement {
  return (
    <table aria-label={label} className="data-table text-[0.8125rem] max-md:block md:[&_td]:py-2">
      <thead className="max-md:hidden">
        <tr>
          <th>Stage</th>
          {COUNTS.map(({ name, heading, meaning }) => (
            <th key={name} title={meaning} className="w-[13%] pl-0 text-right">
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody className="max-md:block">
        {stages.map((stage, index) => (
          <tr key={index} className="grid-cols-3 gap-2 max-md:grid max-md:border-t max-md:px-4 max-md:py-3">
            <td className={`col-span-full wrap-anywhere ${STACKED_CELL}`}>
              <span className="mr-1 font-semibold">{stage.id}</span>{" "}
              <code className="mr-1 inline-block text-xs text-muted">{stage.type}</code>{" "}
              {stage.feeds.length > 0 && (
                <span className="inline-block text-xs text-muted">
                  <ArrowRight aria-hidden className="mr-1 inline size-3" />
                  <span className="sr-only">feeds </span>
                  {stage.feeds.join(", ")}
                </span>
              )}
            </td>
            {COUNTS.map(({ name, heading, tone }) => (
              <td key={name} className={`tabular-nums md:pl-0 md:text-right ${STACKED_CELL}`}>
                <span className="eyebrow block md:hidden">{heading}</span>
                <span className={stage[name] > 0 ? tone : "text-muted"}>{stage[name].toLocaleString()}</span>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

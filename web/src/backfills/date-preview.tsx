import Link from "next/link";
import type { ReactElement } from "react";
import type { BackfillDate } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { executionPath } from "@/navigation/paths";
import { StateBadge } from "@/states/state-badge";
import { ZonedDate } from "@/time/time";
import { Notice } from "@/ui/notice";
import { countOf } from "@/values/count";
import type { Preview } from "./use-preview";

function summarize({ found, isCurrent }: Preview): string {
  if (!found) return isCurrent ? "Choose a first and a last day." : "Finding the dates…";
  const { total, toRun } = found;
  if (total === 0) return "The schedule has no past date in this range.";
  return `${toRun.toLocaleString()} of ${countOf(total, "date")} will run`;
}

export function DatePreview({ preview, timezone }: { preview: Preview; timezone: string }): ReactElement {
  if (preview.error) return <Notice tone="bad">{describeError(preview.error)}</Notice>;
  const { dates = [], total = 0 } = preview.found ?? {};
  return (
    <section
      aria-label="Preview"
      aria-busy={!preview.isCurrent}
      className="overflow-hidden rounded-control border text-[0.8125rem] transition-opacity aria-busy:opacity-60"
    >
      <p role="status" className="bg-sunken px-3 py-2 font-medium">
        {summarize(preview)}
      </p>
      {dates.length > 0 && (
        <ol tabIndex={0} aria-label="Dates" className="max-h-48 divide-y overflow-y-auto border-t -outline-offset-2">
          {dates.map((date) => (
            <DateItem key={date.date} {...date} timezone={timezone} />
          ))}
        </ol>
      )}
      {total > dates.length && (
        <p className="border-t px-3 py-2 text-muted">Only the first {dates.length.toLocaleString()} are listed.</p>
      )}
    </section>
  );
}

function DateItem(props: BackfillDate & { timezone: string }): ReactElement {
  const { date, willRun, lastState, lastExecutionId, timezone } = props;
  return (
    <li
      className={`flex min-h-9 flex-wrap items-center gap-x-3 gap-y-0.5 px-3 py-1 max-sm:py-2 ${willRun ? "" : "text-muted"}`}
    >
      <span className="mr-auto max-sm:w-full">
        <ZonedDate instant={date} timeZone={timezone} />
      </span>
      {lastState && lastExecutionId && (
        // In a new tab, so that the form is not lost.
        <Link href={executionPath(lastExecutionId)} prefetch={false} target="_blank" title="Its last execution">
          <StateBadge state={lastState} />
        </Link>
      )}
      <span className="w-14 whitespace-nowrap sm:text-right">{willRun ? "Will run" : "Left out"}</span>
    </li>
  );
}

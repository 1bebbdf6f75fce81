import Link from "next/link";
import { useState, type ReactElement } from "react";
import { BackfillDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useLiveQuery } from "@/live/use-live-query";
import { labelledExecutionsPath } from "@/navigation/paths";
import { StateBadge } from "@/states/state-badge";
import { Ago, ZonedDate } from "@/time/time";
import { Notice } from "@/ui/notice";
import { BackfillActions } from "./backfill-actions";
import { ProgressBar } from "./progress-bar";
import { isOpen, lookOf } from "./status";

export function BackfillCard({ id, timezone }: { id: string; timezone: string }): ReactElement {
  const [isSettled, setSettled] = useState(false);
  const { latest, error } = useLiveQuery(BackfillDocument, { id }, isSettled ? [] : ["EXECUTIONS", "EDITS"]);
  const backfill = latest?.backfill;
  // A cancelled one may leave executions running.
  if (!isSettled && backfill && !isOpen(backfill.status) && backfill.running === 0) setSettled(true);

  if (!backfill && error) return <Notice tone="bad">{describeError(error)}</Notice>;
  if (!backfill)
    return (
      <div role="status" aria-label="Loading a backfill" className="h-24 animate-pulse rounded-control bg-sunken" />
    );
  return (
    <section aria-label="Backfill" className="flex flex-col gap-2.5 rounded-control border bg-sunken/60 p-3">
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
        <div className="min-w-0 flex-1 basis-64">
          <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
            <h3 className="font-semibold">Backfill</h3>
            <span role="status" aria-label="Backfill status">
              <StateBadge {...lookOf(backfill)} />
            </span>
            <span>
              <ZonedDate instant={backfill.start} timeZone={timezone} /> to{" "}
              <ZonedDate instant={backfill.end} timeZone={timezone} />
            </span>
          </div>
          <p className="mt-0.5 text-xs text-muted">
            Started by {backfill.createdBy} <Ago instant={backfill.createdAt} /> · {backfill.parallelism} at a time ·{" "}
            <Link
              href={labelledExecutionsPath("system.backfill", id)}
              prefetch={false}
              className="link whitespace-nowrap"
            >
              Its executions
            </Link>
          </p>
        </div>
        <BackfillActions backfill={backfill} />
      </div>
      <ProgressBar backfill={backfill} />
      {backfill.problem && <Notice tone="bad">{backfill.problem}</Notice>}
    </section>
  );
}

import { CalendarClock, CloudOff, Inbox } from "lucide-react";
import type { ReactElement } from "react";
import { useApprovalsQuery } from "@/approvals/live-inbox";
import { ApprovalsDocument, NextSchedulesDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useLiveQuery } from "@/live/use-live-query";
import { approvalPath, flowTriggersPath, INBOX_PATH } from "@/navigation/paths";
import { useViewer } from "@/shell/use-viewer";
import { formatDateTime, formatElapsed } from "@/time/format";
import { Ago, TimeLeft, ZonedDate } from "@/time/time";
import { useNow } from "@/time/use-now";
import { Card, CardLink, CardNote, CardRow } from "./card";

/** To the minute, since the page's clock ticks only twice in one. */
function timeUntil(span: number): string {
  if (span <= 0) return "due";
  return `in ${formatElapsed(Math.ceil(span / 60_000) * 60_000).replace(/ 0 \w+$/, "")}`;
}

export function NextSchedules({ namespace }: { namespace: string | undefined }): ReactElement {
  const { latest, error } = useLiveQuery(NextSchedulesDocument, { namespace }, ["EXECUTIONS", "EDITS"]);
  const now = useNow(30_000);
  const schedules = latest?.nextSchedules;
  return (
    <Card title="Next schedules" action={<CardLink href="/triggers">All triggers</CardLink>}>
      {!schedules || error ? (
        <Pending what="schedules" error={error} />
      ) : schedules.length === 0 ? (
        <CardNote icon={CalendarClock}>No schedule has a date to come.</CardNote>
      ) : (
        <ul className="divide-y">
          {schedules.map(({ at, words, trigger }) => (
            <CardRow
              key={`${trigger.namespace}/${trigger.flowId}/${trigger.triggerId}`}
              href={flowTriggersPath(trigger)}
              title={trigger.flowId}
              place={trigger.namespace}
              figure={
                <b title={`${words}. Next: ${formatDateTime(at)}`} className="relative font-semibold text-ink">
                  {timeUntil(Date.parse(at) - now)}
                </b>
              }
            >
              <p className="truncate">
                <ZonedDate instant={at} /> · {trigger.triggerId}
              </p>
            </CardRow>
          ))}
        </ul>
      )}
    </Card>
  );
}

export function WaitingApprovals({ namespace }: { namespace: string | undefined }): ReactElement {
  const { tenant } = useViewer();
  const { latest, error } = useApprovalsQuery(ApprovalsDocument, {
    filter: { statuses: ["WAITING"], namespace },
    first: 5,
  });
  const approvals = latest?.approvals;
  const more = approvals && approvals.totalCount > approvals.nodes.length;
  const inbox = (
    <CardLink href={INBOX_PATH}>{more ? `${approvals.totalCount.toLocaleString()} in all` : "Inbox"}</CardLink>
  );
  return (
    <Card title="Approvals waiting" action={inbox}>
      {!approvals || error ? (
        <Pending what="approvals" error={error} />
      ) : approvals.nodes.length === 0 ? (
        <CardNote icon={Inbox}>Nothing is waiting for a person.</CardNote>
      ) : (
        <ul className="divide-y">
          {approvals.nodes.map(({ id, title, namespace: place, flowId, askedAt, dueAt }) => (
            <CardRow
              key={id}
              href={approvalPath(id, tenant.id)}
              title={title}
              place={place}
              figure={<Ago instant={askedAt} />}
            >
              <p className="flex justify-between gap-3">
                <span className="truncate">{flowId}</span>
                {dueAt && <TimeLeft until={dueAt} />}
              </p>
            </CardRow>
          ))}
        </ul>
      )}
    </Card>
  );
}

function Pending({ what, error }: { what: string; error: unknown }): ReactElement {
  if (error) return <CardNote icon={CloudOff}>{describeError(error)}</CardNote>;
  return (
    <div
      role="status"
      aria-label={`Loading ${what}`}
      className="m-4 min-h-24 flex-1 animate-pulse rounded-control bg-sunken"
    />
  );
}

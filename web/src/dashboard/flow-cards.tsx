import { CircleCheck, Timer } from "lucide-react";
import type { ReactElement } from "react";
import { executionPath } from "@/navigation/paths";
import { formatElapsed } from "@/time/format";
import { Ago } from "@/time/time";
import { Card, CardLink, CardNote, CardRow } from "./card";
import type { FiguresProps } from "./headlines";
import { listPath } from "./links";
import { formatRate } from "./scale";

export function LatestFailures({ figures: { from, latestFailures }, namespace }: FiguresProps): ReactElement {
  const all = <CardLink href={listPath({ namespace, from, state: ["FAILED"] })}>All failures</CardLink>;
  return (
    <Card title="Latest failures" action={latestFailures.length > 0 && all}>
      {latestFailures.length === 0 ? (
        <CardNote icon={CircleCheck}>Nothing failed in this range.</CardNote>
      ) : (
        <ul className="divide-y">
          {latestFailures.map(({ id, flowId, namespace: place, createdAt, endedAt, error }) => (
            <CardRow
              key={id}
              href={executionPath(id)}
              title={flowId}
              place={place}
              figure={<Ago instant={endedAt ?? createdAt} />}
            >
              <p className="line-clamp-2 wrap-anywhere text-bad">{error ?? "It gave no reason."}</p>
            </CardRow>
          ))}
        </ul>
      )}
    </Card>
  );
}

export function FailingFlows({ figures: { from, failingFlows } }: Pick<FiguresProps, "figures">): ReactElement {
  const most = failingFlows[0]?.failed ?? 0;
  return (
    <Card title="Flows that fail most">
      {failingFlows.length === 0 ? (
        <CardNote icon={CircleCheck}>No flow failed in this range.</CardNote>
      ) : (
        <ul className="divide-y">
          {failingFlows.map(({ namespace, flowId, failed, total }) => (
            <CardRow
              key={`${namespace}/${flowId}`}
              href={listPath({ namespace, flow: flowId, from, state: ["FAILED"] })}
              title={flowId}
              place={namespace}
              figure={<b className="font-semibold text-ink">{failed.toLocaleString()} failed</b>}
            >
              <Share
                part={failed / most}
                look="bg-bad"
                note={`${formatRate(failed / total)} of ${total.toLocaleString()}`}
              />
            </CardRow>
          ))}
        </ul>
      )}
    </Card>
  );
}

export function SlowestFlows({ figures: { from, slowestFlows } }: Pick<FiguresProps, "figures">): ReactElement {
  const most = Math.max(1, slowestFlows[0]?.mean ?? 0);
  return (
    <Card title="Slowest flows" action={<span className="text-xs text-muted">on average</span>}>
      {slowestFlows.length === 0 ? (
        <CardNote icon={Timer}>No flow has run to its end in this range.</CardNote>
      ) : (
        <ul className="divide-y">
          {slowestFlows.map(({ namespace, flowId, mean, longest }) => (
            <CardRow
              key={`${namespace}/${flowId}`}
              href={listPath({ namespace, flow: flowId, from })}
              title={flowId}
              place={namespace}
              figure={<b className="font-semibold text-ink">{formatElapsed(mean ?? 0)}</b>}
            >
              <Share part={(mean ?? 0) / most} look="bg-accent" note={`up to ${formatElapsed(longest ?? 0)}`} />
            </CardRow>
          ))}
        </ul>
      )}
    </Card>
  );
}

/** A bar that compares a row with the first of its list. */
function Share({ part, look, note }: { part: number; look: string; note: string }): ReactElement {
  return (
    <div className="flex items-center gap-3">
      <div className="h-1.5 flex-1 rounded-full bg-line/60">
        <div style={{ width: `${part * 100}%` }} className={`h-full min-w-1.5 rounded-full ${look}`} />
      </div>
      <span className="w-28 text-right whitespace-nowrap tabular-nums">{note}</span>
    </div>
  );
}

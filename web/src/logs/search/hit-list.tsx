import Link from "next/link";
import type { ReactElement } from "react";
import type { LogHitRowFragment } from "@/generated/graphql";
import { executionPath, logLinePath } from "@/navigation/paths";
import { formatClock, formatDateTime } from "@/time/format";
import { LEVEL_LOOKS, LogMessage } from "../log-message";

const ROOM = { lines: 4, characters: 400 };

/** The hits, under a heading for each execution. */
export function HitList({ hits, search }: { hits: LogHitRowFragment[]; search: string }): ReactElement {
  const firsts = hits.filter((hit, index) => hit.executionId !== hits[index - 1]?.executionId);
  return (
    <ul aria-label="Matching lines" className="divide-y">
      {firsts.map(({ executionId, namespace, flowId, line }) => (
        <li key={executionId}>
          <div className="flex flex-wrap items-baseline gap-x-3 bg-sunken/60 px-4 py-2 text-[0.8125rem] wrap-anywhere">
            <h2 className="font-semibold">
              <Link href={executionPath(executionId)} prefetch={false} className="hover:underline">
                {flowId}
              </Link>
            </h2>
            <span className="mr-auto text-muted">{namespace}</span>
            <time dateTime={line.at} className="text-muted tabular-nums">
              {formatDateTime(line.at)}
            </time>
          </div>
          <ul className="py-1 font-mono text-code">
            {hits.map(
              (hit) => hit.executionId === executionId && <Hit key={hit.line.number} hit={hit} search={search} />,
            )}
          </ul>
        </li>
      ))}
    </ul>
  );
}

function Hit({ hit: { executionId, flowId, line }, search }: { hit: LogHitRowFragment; search: string }): ReactElement {
  const look = LEVEL_LOOKS[line.level];
  return (
    <li
      className={`relative flex items-start gap-x-3 px-4 py-0.5 hover:bg-ink/5 max-sm:flex-wrap max-sm:py-1 ${look.row}`}
    >
      <Link
        href={logLinePath(executionId, line.number)}
        prefetch={false}
        aria-label={`${formatClock(line.at)}, line ${line.number} of ${flowId}`}
        className="covering-link link shrink-0"
      >
        {formatClock(line.at)}
      </Link>
      <span className={`w-[5ch] shrink-0 font-medium ${look.level}`}>{line.level}</span>
      <span className="w-[14ch] shrink-0 truncate text-muted">{line.taskId}</span>
      <LogMessage message={line.message} search={search} room={ROOM} />
    </li>
  );
}

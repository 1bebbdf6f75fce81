import { Activity, type LucideIcon } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import type { DashboardFiguresFragment, State } from "@/generated/graphql";
import { STATES } from "@/states/states";
import { listPath } from "./links";
import { formatRate } from "./scale";

export interface FiguresProps {
  figures: DashboardFiguresFragment;
  namespace: string | undefined;
}

export function Headlines({ figures: { from, totals, running, queued }, namespace }: FiguresProps): ReactElement {
  const { total, succeeded, warned, failed, unfinished, successRate } = totals;
  const look = (state: State): Pick<HeadlineProps, "icon" | "color"> => ({
    icon: STATES[state].icon,
    color: STATES[state].color,
  });
  return (
    <ul
      aria-label="Headline figures"
      className="grid grid-cols-2 gap-3 max-md:*:first:col-span-2 md:grid-cols-5 md:gap-4"
    >
      <Headline
        name="Executions"
        icon={Activity}
        color="text-accent"
        value={total.toLocaleString()}
        note={`${unfinished.toLocaleString()} unfinished`}
        href={listPath({ namespace, from })}
      />
      <Headline
        name="Success rate"
        {...look("SUCCESS")}
        value={successRate === null ? "–" : formatRate(successRate)}
        note={
          successRate === null
            ? "none has run to its end"
            : `${(succeeded + warned).toLocaleString()} of ${(succeeded + warned + failed).toLocaleString()}`
        }
        href={listPath({ namespace, from, state: ["SUCCESS", "WARNING"] })}
      />
      <Headline
        name="Failed"
        {...look("FAILED")}
        value={failed.toLocaleString()}
        note={`and ${warned.toLocaleString()} with a warning`}
        href={listPath({ namespace, from, state: ["FAILED"] })}
      />
      <Headline
        name="Running now"
        {...look("RUNNING")}
        value={running.toLocaleString()}
        note="at this moment"
        href={listPath({ namespace, state: ["RUNNING"] })}
      />
      <Headline
        name="Queued now"
        {...look("QUEUED")}
        value={queued.toLocaleString()}
        note="waiting for a slot"
        href={listPath({ namespace, state: ["QUEUED"] })}
      />
    </ul>
  );
}

interface HeadlineProps {
  name: string;
  icon: LucideIcon;
  color: string;
  value: string;
  note: string;
  href: string;
}

function Headline({ name, icon: Icon, color, value, note, href }: HeadlineProps): ReactElement {
  return (
    <li className="min-w-0">
      <Link
        href={href}
        prefetch={false}
        className="panel block h-full px-4 py-3.5 transition-colors hover:border-line-strong"
      >
        <span className="flex items-center justify-between gap-2">
          <span className="eyebrow">{name}</span>
          <Icon strokeWidth={2.25} className={`size-4 shrink-0 ${color}`} />
        </span>
        <span className="mt-1 block truncate text-2xl/9 font-semibold tracking-tight xl:text-[1.75rem]/9">{value}</span>
        <span className="block text-xs text-muted">{note}</span>
      </Link>
    </li>
  );
}

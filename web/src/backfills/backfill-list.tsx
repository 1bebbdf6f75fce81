import { useState, type ReactElement } from "react";
import type { ListedScheduleFragment } from "@/generated/graphql";
import { countOf } from "@/values/count";
import { BackfillCard } from "./backfill-card";

/** The newest is always shown, so that it does not vanish as it ends. */
export function BackfillList({ schedule }: { schedule: ListedScheduleFragment }): ReactElement | null {
  const { backfills, timezone } = schedule;
  const [showsAll, setShowsAll] = useState(false);
  const current = backfills.filter(({ endedAt }, index) => index === 0 || endedAt === null);
  const earlier = backfills.length - current.length;
  if (backfills.length === 0) return null;
  return (
    <div className="flex flex-col gap-2 text-[0.8125rem]">
      {(showsAll ? backfills : current).map(({ id }) => (
        <BackfillCard key={id} id={id} timezone={timezone} />
      ))}
      {earlier > 0 && (
        <button
          type="button"
          aria-expanded={showsAll}
          onClick={() => setShowsAll(!showsAll)}
          className="link self-start"
        >
          {showsAll ? "Hide" : "Show"} {countOf(earlier, "earlier backfill")}
        </button>
      )}
    </div>
  );
}

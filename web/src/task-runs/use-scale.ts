import { useMemo } from "react";
import type { LiveExecutionFragment, TimelineRowFragment } from "@/generated/graphql";
import type { Scale } from "./gantt";
import { ticksOf } from "./segments";

const MOST_TICKS = 5;

/** The whole execution so far or, zoomed, only the time that these rows take. */
export function useScale(
  { createdAt, endedAt }: LiveExecutionFragment,
  rows: readonly TimelineRowFragment[],
  now: number,
  zoomed: boolean,
): Scale {
  const time = (instant: string | null): number => (instant === null ? now : Date.parse(instant));
  const origin = time(createdAt);
  const leaves = rows.filter(({ inside, open }) => inside.length === 0 || !open).map(({ taskRun }) => taskRun);
  const ends = leaves.map((run) => time(run.endedAt));
  // Tasks may run after the end of an execution, and a replay keeps some from before its start.
  const [start, end] =
    zoomed && leaves.length > 0
      ? [Math.min(...leaves.map((run) => time(run.createdAt))), Math.max(...ends)]
      : [origin, Math.max(time(endedAt), ...ends)];
  return useMemo(
    () => ({ span: { start, end }, ticks: ticksOf({ start, end }, origin, MOST_TICKS) }),
    [start, end, origin],
  );
}

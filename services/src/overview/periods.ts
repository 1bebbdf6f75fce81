import { firstReached, type Zone } from "@millrace/core";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** How each range is divided. The length is by the wall clock. */
export const RANGES = {
  LAST_HOUR: { length: 5 * MINUTE, count: 12 },
  LAST_24_HOURS: { length: HOUR, count: 24 },
  LAST_7_DAYS: { length: 6 * HOUR, count: 28 },
  LAST_30_DAYS: { length: DAY, count: 30 },
  LAST_90_DAYS: { length: DAY, count: 90 },
} as const;

export type Range = keyof typeof RANGES;

/** `to` is where the next begins. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

/** Oldest first, and `now` is in the last. A day on which the clocks change has 23 or 25 hours. */
export function periodsOf(range: Range, zone: Zone, now: number): Period[] {
  const { length, count } = RANGES[range];
  let from = startOfPeriod(now, length, zone);
  // Half a length into the next period is inside it, whatever the clocks do.
  const periods = [{ from, to: startOfPeriod(from + length * 1.5, length, zone) }];
  while (periods.length < count) {
    const to = from;
    from = startOfPeriod(to - 1, length, zone);
    periods.unshift({ from, to });
  }
  return periods;
}

function startOfPeriod(instant: number, length: number, zone: Zone): number {
  const wallClock = instant + zone.offsetAt(Math.floor(instant / 1000)) * 1000;
  const elapsed = wallClock % length;
  // An hour that the clocks repeat is two periods.
  return length <= HOUR ? instant - elapsed : firstReached((wallClock - elapsed) / 1000, zone) * 1000;
}

import { Budget } from "../../expression/budget.ts";
import { SECONDS_PER_DAY } from "../../expression/dates/moment.ts";
import { findZone, offsetId, type Zone } from "../../expression/dates/zone.ts";
import { DEFAULT_LIMITS } from "../../limits.ts";
import { parseDateTime } from "../../time/iso.ts";

// A wall time is what a zone's clocks show, counted in seconds as if it were UTC.

const EARLIEST = Date.UTC(1900, 0);

/** It throws a `TemplateError` for a name that is no zone's. */
export function zoneNamed(name: string): Zone {
  return findZone(name, new Budget(DEFAULT_LIMITS));
}

/** The first second at which the clocks have reached this time: the end of the gap if they skip it. */
export function firstReached(wall: number, zone: Zone): number {
  const [before, after] = [zone.offsetAt(wall - SECONDS_PER_DAY), zone.offsetAt(wall + SECONDS_PER_DAY)];
  const offset = [before, after].find((candidate) => zone.offsetAt(wall - candidate) === candidate);
  return offset === undefined ? changeBetween(wall - after, wall - before, zone) : wall - offset;
}

/** The latest time that the clocks have shown by this second. It stands still while they repeat themselves. */
export function latestShown(seconds: number, zone: Zone): number {
  const [offset, former] = [zone.offsetAt(seconds), zone.offsetAt(seconds - SECONDS_PER_DAY)];
  if (former <= offset) return seconds + offset;
  return Math.max(seconds + offset, changeBetween(seconds - SECONDS_PER_DAY, seconds, zone) - 1 + former);
}

/** The first second that has the offset of `high`. */
function changeBetween(low: number, high: number, zone: Zone): number {
  const offset = zone.offsetAt(high);
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (zone.offsetAt(middle) === offset) high = middle;
    else low = middle;
  }
  return high;
}

export const DATE_FORMS = "a date from 1900 on, such as 2042-04-02, 2042-04-02T09:00 or 2042-04-02T09:00:00+02:00";

/** Reads an instant, or a date or a date and time in the zone, to the second. As an `end`, a date means all of that day. */
export function readDate(written: string, zone: Zone, edge: "start" | "end" = "start"): number | undefined {
  // Java prints a zone's name after its offset.
  const text = written.trim().replace(/\[[^[]*\]$/, "");
  const [exact, local, day] = [text, `${text}Z`, `${text}T00:00Z`].map((form) => {
    const date = Date.parse(parseDateTime(form) ?? "");
    return date >= EARLIEST ? Math.floor(date / 1000) : undefined;
  });
  if (exact !== undefined) return exact * 1000;
  if (day !== undefined && edge === "end") return (firstReached(day + SECONDS_PER_DAY, zone) - 1) * 1000;
  const wall = local ?? day;
  return wall === undefined ? undefined : firstReached(wall, zone) * 1000;
}

/** `2042-04-02T09:00:00+02:00` */
export function printDate(date: number, zone: Zone): string {
  const offset = zone.offsetAt(date / 1000);
  return new Date(date + offset * 1000).toISOString().replace(/\.\d+Z$/, offsetId(offset));
}

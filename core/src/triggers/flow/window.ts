import { localMoment, modulo } from "../../expression/dates/moment.ts";
import { fixedZone, type Zone } from "../../expression/dates/zone.ts";
import { formatDuration } from "../../time/duration.ts";
import { DAY, HOUR } from "../../time/units.ts";

/** No zone moves its clocks further for the summer. */
const MAX_SHIFT = 2 * HOUR;

/** Lengths and times of day are in milliseconds. */
export type TimeWindow =
  | { readonly kind: "fixed"; readonly length: number; readonly advance: number; readonly zone: Zone }
  | { readonly kind: "sliding"; readonly length: number }
  | { readonly kind: "daily"; readonly from: ZonedTime; readonly to: ZonedTime };

export interface ZonedTime {
  readonly milliseconds: number;
  readonly zone: Zone;
}

/** Its start is part of it, and its end is not. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function contains({ start, end }: Span, at: number): boolean {
  return start <= at && at < end;
}

/** The moments that count together with this one. Undefined outside the hours of a daily window. */
export function spanAround(window: TimeWindow, at: number): Span | undefined {
  if (window.kind === "sliding") return { start: at - window.length + 1, end: at + window.length };
  if (window.kind === "daily") {
    const span = hoursAfter(window, at);
    return contains(span, at) ? span : undefined;
  }
  const { length, advance } = window;
  // Short windows go by elapsed time, so that an hour which the clocks repeat has windows of its own.
  const zone = length <= HOUR ? fixedZone(window.zone.offsetAt(Math.floor(at / 1000))) : window.zone;
  const local = toLocal(at, zone);
  const start = local - (modulo(local - advance, DAY) % length);
  const nth = (n: number): Span => ({
    start: toInstant(start + n * length, zone),
    end: toInstant(start + (n + 1) * length, zone),
  });
  // An edge that the clocks skip or repeat puts some moments in the window next to the one that their time suggests.
  return [0, 1, -1].map(nth).find((span) => contains(span, at));
}

/** The hours of a daily window that are going on at this moment, or else the next. */
export function hoursAfter({ from, to }: Extract<TimeWindow, { kind: "daily" }>, at: number): Span {
  const end = firstAfter(to, at);
  const start = occurrences(from, end).findLast((one) => one < end) ?? end;
  // If the clocks skip all of its hours, the start that was found is that of the day before.
  const usual = modulo(inUtc(to, end) - inUtc(from, end) - 1, DAY) + 1;
  return { start: end - start > usual + MAX_SHIFT ? end : start, end };
}

function inUtc({ milliseconds, zone }: ZonedTime, at: number): number {
  return milliseconds - (toLocal(at, zone) - at);
}

function firstAfter(time: ZonedTime, at: number): number {
  return occurrences(time, at).find((one) => one > at) ?? at;
}

/** When the clocks show this time on the days around a moment. */
function occurrences({ milliseconds, zone }: ZonedTime, at: number): number[] {
  const midnight = Math.floor(toLocal(at, zone) / DAY) * DAY;
  return [-1, 0, 1].map((days) => toInstant(midnight + days * DAY + milliseconds, zone));
}

function toLocal(at: number, zone: Zone): number {
  return at + zone.offsetAt(Math.floor(at / 1000)) * 1000;
}

function toInstant(local: number, zone: Zone): number {
  return localMoment(0, Math.floor(local / 1000), 0, zone).seconds * 1000 + modulo(local, 1000);
}

export function windowWords(window: TimeWindow): string {
  if (window.kind === "sliding") return `within ${lengthWords(window.length)} of each other`;
  if (window.kind === "daily") {
    const { from, to } = window;
    const isDeadline = from.milliseconds === 0 && from.zone.id === to.zone.id;
    return `each day ${isDeadline ? "by" : `between ${timeWords(from)} and`} ${timeWords(to)}`;
  }
  const from = timeWords({ milliseconds: modulo(window.advance, DAY), zone: window.zone });
  return `within ${window.length === DAY ? "a day" : `a window of ${lengthWords(window.length)}`}, counted from ${from}`;
}

function lengthWords(length: number): string {
  const units = Object.entries({ day: DAY, hour: HOUR, minute: 60_000, second: 1000 });
  const [unit, size] = units.find(([, each]) => length % each === 0) ?? [];
  return size === undefined ? formatDuration(length) : `${length / size} ${unit}${length === size ? "" : "s"}`;
}

function timeWords({ milliseconds, zone }: ZonedTime): string {
  const time = new Date(milliseconds).toISOString().slice(11, 23);
  return `${time.replace(/(?::00)?\.000$/, "")} ${zone.fixed === 0 ? "UTC" : zone.id}`;
}

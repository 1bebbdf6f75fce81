import type { SqlType } from "../columns/sql-type.ts";

/**
 * The whole number that a vector stores for that part of a text, if it is written in the usual way and a double holds it
 * exactly. Otherwise NaN, which says nothing of whether it is valid.
 */
export type Quick = (text: string, from: number, to: number) => number;

const [SPACE, MINUS, POINT, ZERO, COLON, T, Z] = [32, 45, 46, 48, 58, 84, 90];
/** A double holds any number of this many digits exactly. */
export const EXACT_DIGITS = 15;
export const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function quickOf(type: SqlType): Quick | undefined {
  switch (type.kind) {
    case "integer":
      return type.bits < 32 ? undefined : type.bits === 32 ? int : long;
    case "decimal":
      return (text, from, to) => unscaled(text, from, to, type.precision, type.scale);
    case "date":
      return (text, from, to) => (to - from === 10 ? days(text, from) : NaN);
    case "timestamp":
      return (text, from, to) => micros(text, from, text.charCodeAt(to - 1) === Z ? to - 1 : to);
    case "timestamp_ntz":
      return micros;
    default:
      return undefined;
  }
}

const int: Quick = (text, from, to) => (to - from <= 9 ? signed(text, from, to) : NaN);
const long: Quick = (text, from, to) => (to - from <= EXACT_DIGITS ? signed(text, from, to) : NaN);

function digits(text: string, from: number, to: number): number {
  let value = from < to ? 0 : NaN;
  for (let at = from; at < to; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (!(digit >= 0 && digit <= 9)) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

function signed(text: string, from: number, to: number): number {
  return text.charCodeAt(from) === MINUS ? 0 - digits(text, from + 1, to) : digits(text, from, to);
}

/** What follows a point at `from`, if anything does, in units of `scale` places. */
function fraction(text: string, from: number, to: number, scale: number): number {
  if (from === to) return 0;
  return text.charCodeAt(from) === POINT ? digits(text, from + 1, to) * (POWERS[scale - (to - from - 1)] ?? NaN) : NaN;
}

function unscaled(text: string, from: number, to: number, precision: number, scale: number): number {
  const start = text.charCodeAt(from) === MINUS ? from + 1 : from;
  let point = start;
  while (point < to && text.charCodeAt(point) !== POINT) point++;
  if (point - start + scale > Math.min(precision, EXACT_DIGITS)) return NaN;
  const size = digits(text, start, point) * (POWERS[scale] ?? NaN) + fraction(text, point, to, scale);
  return start > from ? 0 - size : size;
}

/** Since 1970. The 29th of February is left to the calendar. */
function days(text: string, at: number): number {
  const year = digits(text, at, at + 4);
  const month = digits(text, at + 5, at + 7);
  const day = digits(text, at + 8, at + 10);
  if (text.charCodeAt(at + 4) !== MINUS || text.charCodeAt(at + 7) !== MINUS) return NaN;
  return year >= 1000 && day >= 1 && day <= (MONTH_DAYS[month - 1] ?? 0)
    ? Date.UTC(year, month - 1, day) / 86_400_000
    : NaN;
}

function micros(text: string, at: number, to: number): number {
  const gap = text.charCodeAt(at + 10);
  if (to - at < 19 || (gap !== T && gap !== SPACE)) return NaN;
  if (text.charCodeAt(at + 13) !== COLON || text.charCodeAt(at + 16) !== COLON) return NaN;
  const hour = digits(text, at + 11, at + 13);
  const minute = digits(text, at + 14, at + 16);
  const second = digits(text, at + 17, at + 19);
  const value = (((days(text, at) * 24 + hour) * 60 + minute) * 60 + second) * 1e6 + fraction(text, at + 19, to, 6);
  return hour < 24 && minute < 60 && second < 60 && Math.abs(value) < 9e15 ? value : NaN;
}

import { DAY } from "../../../time/units.ts";
import type { Budget } from "../../budget.ts";
import { excerpt } from "../../errors.ts";
import { fail } from "../errors.ts";

// The `%` patterns of C's strftime and strptime, in English and UTC.

const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  n: "\n",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  t: "\t",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

const WRITERS: Readonly<Record<string, (date: Date) => string | number | undefined>> = {
  a: (date) => WEEKDAYS[date.getUTCDay()]?.slice(0, 3),
  A: (date) => WEEKDAYS[date.getUTCDay()],
  b: (date) => MONTHS[date.getUTCMonth()]?.slice(0, 3),
  B: (date) => MONTHS[date.getUTCMonth()],
  C: (date) => pad(Math.floor(date.getUTCFullYear() / 100)),
  d: (date) => pad(date.getUTCDate()),
  e: (date) => pad(date.getUTCDate(), 2, " "),
  G: (date) => thursdayOf(date).getUTCFullYear(),
  H: (date) => pad(date.getUTCHours()),
  I: (date) => pad(date.getUTCHours() % 12 || 12),
  j: (date) => pad(dayOfYear(date) + 1, 3),
  k: (date) => pad(date.getUTCHours(), 2, " "),
  l: (date) => pad(date.getUTCHours() % 12 || 12, 2, " "),
  m: (date) => pad(date.getUTCMonth() + 1),
  M: (date) => pad(date.getUTCMinutes()),
  p: (date) => (date.getUTCHours() < 12 ? "AM" : "PM"),
  s: (date) => date.getTime() / 1000,
  S: (date) => pad(date.getUTCSeconds()),
  u: (date) => date.getUTCDay() || 7,
  U: (date) => pad(Math.floor((dayOfYear(date) + 7 - date.getUTCDay()) / 7)),
  V: (date) => pad(Math.floor(dayOfYear(thursdayOf(date)) / 7) + 1),
  w: (date) => date.getUTCDay(),
  W: (date) => pad(Math.floor((dayOfYear(date) + 8 - (date.getUTCDay() || 7)) / 7)),
  y: (date) => pad(date.getUTCFullYear() % 100),
  Y: (date) => date.getUTCFullYear(),
  z: () => "+0000",
  Z: () => "UTC",
  "%": () => "%",
};

const DAY_OF_MONTH = / *(?:3[01]|[12]\d|0?[1-9])/y;
const ONE_TO_TWELVE = / *(?:1[0-2]|0?[1-9])/y;
const READERS: Readonly<Record<string, RegExp>> = {
  a: namePattern(WEEKDAYS),
  A: namePattern(WEEKDAYS),
  b: namePattern(MONTHS),
  B: namePattern(MONTHS),
  d: DAY_OF_MONTH,
  e: DAY_OF_MONTH,
  H: / *(?:2[0-3]|[01]?\d)/y,
  I: ONE_TO_TWELVE,
  j: / *\d{1,3}/y,
  m: ONE_TO_TWELVE,
  M: / *[0-5]?\d/y,
  p: /[AP]M/iy,
  s: /\d{1,12}/y,
  S: / *(?:6[01]|[0-5]?\d)/y,
  y: / *\d\d?/y,
  Y: / *\d{1,4}/y,
  z: / *(?:Z|[+-]\d\d(?::?\d\d)?)/y,
  Z: /\S*/y,
  "%": /%/y,
};
const SPACE = /\s*/y;

/** Takes year, month from 0, day, hours, minutes and seconds. `Date.UTC` would move the years below 100. */
export function utcDate([year = 0, month = 0, day = 1, hours = 0, minutes = 0, seconds = 0]: readonly number[]): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  date.setUTCHours(hours, minutes, seconds);
  return date;
}

/** From 0. */
export function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - utcDate([date.getUTCFullYear()]).getTime()) / DAY);
}

export function formatTime(date: Date, format: string, budget: Budget): string {
  return expand(format, budget).replace(/%(-?)(.)/g, (whole, bare: string, letter: string) => {
    const text = String(WRITERS[letter]?.(date) ?? whole);
    return bare === "" ? text : text.replace(/^[0 ]+(?=.)/, "");
  });
}

/** As in jq, an offset is read and then ignored. */
export function parseTime(text: string, format: string, budget: Budget): Date {
  const refuse = (): never => fail(`date "${excerpt(text)}" does not match format "${excerpt(format)}"`);
  const found = new Map<string, string>();
  let at = 0;
  for (const [piece, letter] of expand(format, budget).matchAll(/%(.)|[^]/g)) {
    const reader = letter === undefined ? (piece.trim() === "" ? SPACE : undefined) : (READERS[letter] ?? refuse());
    if (reader !== undefined) reader.lastIndex = at;
    const read = reader === undefined ? piece : reader.exec(text)?.[0];
    if (read === undefined || !text.startsWith(read, at)) return refuse();
    if (letter !== undefined) found.set(letter, read);
    at += read.length;
  }
  return text.slice(at).trim() === "" ? assemble(found) : refuse();
}

function assemble(found: ReadonlyMap<string, string>): Date {
  const number = (letter: string, fallback: number): number => Number(found.get(letter) ?? fallback);
  if (found.has("s")) return new Date(number("s", 0) * 1000);
  const shortYear = number("y", -100);
  const name = (found.get("b") ?? found.get("B") ?? "").toLowerCase();
  const month = number("m", MONTHS.findIndex((month) => month.toLowerCase().startsWith(name)) + 1);
  const afternoon = found.has("I") && found.get("p")?.toUpperCase() === "PM";
  return utcDate([
    number("Y", shortYear + (shortYear < 69 ? 2000 : 1900)),
    month - 1,
    number("d", number("e", number("j", 1))),
    number("H", (number("I", 0) % 12) + (afternoon ? 12 : 0)),
    number("M", 0),
    number("S", 0),
  ]);
}

function expand(format: string, budget: Budget): string {
  return format.replace(/%(.)/g, (whole, letter: string) => {
    const long = SHORTHANDS[letter] ?? whole;
    budget.spend(long.length * 2);
    return long;
  });
}

function pad(value: number, width = 2, filler = "0"): string {
  return String(value).padStart(width, filler);
}

/** An ISO week belongs to the year that its Thursday is in. */
function thursdayOf(date: Date): Date {
  return new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY);
}

function namePattern(names: readonly string[]): RegExp {
  return new RegExp(names.map((name) => `${name}|${name.slice(0, 3)}`).join("|"), "iy");
}

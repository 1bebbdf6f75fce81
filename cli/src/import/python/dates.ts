import { type Call, lookUp, type Rule, withoutArguments } from "./call.ts";
import { pendulumPattern, strftimePattern, strptimePattern } from "./date-patterns.ts";
import { refuse } from "./syntax/tree.ts";
import { atom, codeOf, dictOf, filtered, LEVEL, literal, referenced, type Term, textOf } from "./term.ts";

const FIELDS = { year: "yyyy", month: "MM", day: "dd", hour: "HH", minute: "mm", second: "ss" };
const SECONDS = { WEEKS: 604_800n, DAYS: 86_400n };
const STARTS = { year: 1, month: 2, day: 3, hour: 4, minute: 5 };
export const CALENDAR_UNITS = ["years", "months", "weeks", "days", "hours", "minutes", "seconds"];

export function instant(code: string): Term {
  return { ...referenced(code), type: "datetime", zone: "UTC" };
}

export function formatted(date: Term, pattern: string): Term {
  if (!date.zone && /x/.test(pattern.replace(/'[^']*'/g, ""))) refuse("a naive date has no offset to print");
  return filtered(date, "date", "str", pattern, ...zoneArgument(date));
}

export function isoformat(date: Term, separator = "'T'"): Term {
  if (date.type === "date") return formatted(date, "yyyy-MM-dd");
  const text = formatted(
    date,
    `yyyy-MM-dd${separator}HH:mm:ss${date.precise ? ".SSSSSS" : ""}${date.zone ? "xxx" : ""}`,
  );
  return date.precise ? filtered(text, "replace", "str", dictOf([[".000000", literal("")]])) : text;
}

export function parsed(text: Term, format: string): Term {
  const date = filtered(text, "date", "datetime", "iso", "UTC", strptimePattern(format));
  return { ...date, precise: format.includes("%f") };
}

export function timedelta(call: Call, units: string[]): Term {
  const parts = call.take(...units).flatMap((amount, at) => {
    if (!amount) return [];
    if (!["int", "any"].includes(amount.type)) refuse(`${call.name} is translated only with whole amounts`);
    return [[amount, (units[at] ?? "").toUpperCase().replace(/(?<=MILLI|MICRO)SECONDS/, "S")] as const];
  });
  return { ...atom("", "timedelta"), parts };
}

export function negative(term: Term): Term {
  if (term.parts) return { ...term, parts: term.parts.map(([amount, unit]) => [negative(amount), unit]) };
  if (typeof term.constant === "bigint") return literal(-term.constant);
  return { code: `-${codeOf(term, LEVEL.atom)}`, level: LEVEL.sign, type: term.type };
}

function shifted(date: Term, { parts = [] }: Term): Term {
  const isFine = parts.some(([, unit]) => unit === "MILLIS" || unit === "MICROS");
  if (parts.some(([, unit]) => unit === "YEARS") && parts.some(([, unit]) => unit === "MONTHS"))
    refuse("years and months can't be added in one step");
  if (date.type === "date" && parts.some(([, unit]) => !/YEARS|MONTHS|WEEKS|DAYS/.test(unit)))
    refuse("only whole days can be added to a date");
  const { code, level } = parts.reduce((from, [amount, unit]) => {
    const local = isZoned(date) ? filtered(from, "date", "str", "iso_zoned_date_time", ...zoneArgument(date)) : from;
    return filtered(local, "dateAdd", "datetime", amount, unit);
  }, date);
  return { ...date, code, level, precise: isFine || date.precise };
}

/** Pendulum adds a timedelta as elapsed time, where `add(days=1)` keeps the time on the clock. */
export function plus(date: Term, delta: Term): Term {
  if (!isZoned(date)) return shifted(date, delta);
  if (delta.parts?.some(([, unit]) => unit === "YEARS" || unit === "MONTHS")) refuse("use add() for months in a zone");
  return { ...shifted({ ...date, zone: "UTC" }, delta), zone: date.zone };
}

export function dateAttribute(date: Term, name: string): Term {
  if (date.parts) return name === "days" ? wholeDays(date) : refuse(`a timedelta's ${name} has no counterpart`);
  const pattern = lookUp({ ...FIELDS, quarter: "Q", day_of_year: "D" }, name);
  if (pattern) return filtered(formatted(date, pattern), "number", "int");
  return name === "int_timestamp" ? filtered(date, "timestamp", "int") : refuse(`a date's ${name} has no counterpart`);
}

function wholeDays({ parts = [] }: Term): Term {
  let seconds = 0n;
  for (const [{ constant }, unit] of parts) {
    const length = lookUp(SECONDS, unit);
    seconds += typeof constant === "bigint" && length ? constant * length : refuse("these days are not constant");
  }
  return literal(seconds / SECONDS.DAYS);
}

function isZoned({ zone = "UTC" }: Term): boolean {
  return zone !== "UTC";
}

function zoneArgument(date: Term): string[] {
  return date.zone && isZoned(date) ? [date.zone] : [];
}

/** The date with some of its fields, from the year to the second, set to constants. */
function withFields(date: Term, values: readonly (bigint | undefined)[]): Term {
  const [year, month, day, hour, minute, second] = Object.values(FIELDS).map(
    (field, at) => values[at]?.toString().padStart(field.length, "0") ?? field,
  );
  const text = formatted(date, `${year}-${month}-${day}'T'${hour}:${minute}:${second}${isZoned(date) ? "" : "'Z'"}`);
  const { code, level } = isZoned(date) ? filtered(text, "date", "str", "iso", ...zoneArgument(date)) : text;
  return { ...date, code, level, precise: false };
}

export function integersOf(terms: readonly (Term | undefined)[]): (bigint | undefined)[] {
  return terms.map((term) => {
    if (!term) return undefined;
    return typeof term.constant === "bigint" ? term.constant : refuse("a date's fields must be constant integers");
  });
}

function weekday(date: Term, monday: number): Term {
  const days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
  return atom(
    `${literal([...Array<string>(monday).fill(""), ...days]).code}.indexOf(${formatted(date, "EEE").code})`,
    "int",
  );
}

const inZone: Rule = (date, call) =>
  date.zone ? { ...date, zone: textOf(call.only("tz"), "a time zone") } : refuse("a naive date has no zone to change");

function printing(pattern: string): Rule {
  return withoutArguments((date) => formatted(date, pattern));
}

export const DATE_METHODS: Readonly<Record<string, Rule>> = {
  strftime: (date, call) => formatted(date, strftimePattern(textOf(call.only("format"), "a date format"))),
  format: (date, call) => formatted(date, pendulumPattern(textOf(call.only("fmt"), "a date format"))),
  isoformat: withoutArguments((date) => isoformat(date)),
  to_date_string: printing("yyyy-MM-dd"),
  to_time_string: printing("HH:mm:ss"),
  to_datetime_string: printing("yyyy-MM-dd HH:mm:ss"),
  date: withoutArguments((date) => ({ ...formatted(date, "yyyy-MM-dd"), type: "date" })),
  timestamp: withoutArguments((date) => ({
    code: `${filtered(date, "timestampMicro", "int").code} / 1000000.0`,
    level: LEVEL.product,
    type: "float",
  })),
  weekday: withoutArguments((date) => weekday(date, 0)),
  isoweekday: withoutArguments((date) => weekday(date, 1)),
  add: (date, call) => shifted(date, timedelta(call, CALENDAR_UNITS)),
  subtract: (date, call) => shifted(date, negative(timedelta(call, CALENDAR_UNITS))),
  in_timezone: inZone,
  in_tz: inZone,
  replace(date, call) {
    const values = integersOf(call.take(...Object.keys(FIELDS), "microsecond"));
    if (values[6] ?? date.precise) refuse("replace() is translated only with microsecond=0");
    return withFields(date, values);
  },
  start_of(date, call) {
    const unit = textOf(call.only("unit"), "a unit");
    const kept = lookUp(STARTS, unit) ?? refuse(`the start of a ${unit} has no counterpart`);
    return withFields(
      date,
      [1n, 1n, 1n, 0n, 0n, 0n].map((value, at) => (at < kept ? undefined : value)),
    );
  },
};

/** Airflow's filters, which are also the names of these forms of the logical date. */
export const DATE_FORMS: Readonly<Record<string, (date: Term) => Term>> = {
  ds: (date) => formatted(date, "yyyy-MM-dd"),
  ds_nodash: (date) => formatted(date, "yyyyMMdd"),
  ts: (date) => isoformat(date),
  ts_nodash: (date) => formatted(date, "yyyyMMdd'T'HHmmss"),
  ts_nodash_with_tz: (date) =>
    date.zone === "UTC" && !date.precise
      ? formatted(date, "yyyyMMdd'T'HHmmssxx")
      : filtered(isoformat(date), "replace", "str", literal({ "-": "", ":": "" })),
};

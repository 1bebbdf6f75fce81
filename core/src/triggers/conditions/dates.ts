import { z } from "zod";
import { Budget } from "../../expression/budget.ts";
import { DEFAULT_LOCALE, parseDate } from "../../expression/dates/formats.ts";
import { modulo, type Moment } from "../../expression/dates/moment.ts";
import { UTC } from "../../expression/dates/zone.ts";
import { compileTemplate, type Scope } from "../../expression/index.ts";
import { POSITIONS, WEEKDAYS } from "../../expression/library/calendar.ts";
import { attributeOf } from "../../expression/values/value.ts";
import { type Deferred, deferred } from "../../flow/schema/deferred.ts";
import { instant } from "../../plugin/properties.ts";
import { formatInstant } from "../../time/iso.ts";
import { DAY } from "../../time/units.ts";
import { type ClockTime, clockTime } from "../flow/clock-time.ts";
import { type Condition, show, typed } from "./condition.ts";

const date = deferred(z.string())
  .optional()
  .describe("The date to test, in its own offset. By default `trigger.date`, or else the present moment in UTC.");
const dayOfWeek = deferred(z.enum(WEEKDAYS)).describe("The day of the week.");

function dateIn(scope: Scope, written?: Deferred<string>): string {
  const given = written ? written(scope) : attributeOf(scope.variable("trigger"), "date");
  return typeof given === "string" ? given.trim() : formatInstant(scope.now);
}

function momentIn(scope: Scope, written?: Deferred<string>): Moment & { readonly milliseconds: number } {
  const moment = parseDate(dateIn(scope, written), undefined, UTC, DEFAULT_LOCALE, new Budget(scope.limits));
  return { ...moment, milliseconds: moment.seconds * 1000 + Math.floor(moment.nano / 1e6) };
}

type Written = { readonly date?: Deferred<string> } & Readonly<Record<string, Deferred<string> | string | undefined>>;

/** Asks the function that a `when` would call, so that the two spellings can't disagree. It sees the properties. */
function byCalendar(expression: string): (written: Written, words: string) => Condition {
  const template = compileTemplate(`{{ ${expression} }}`);
  return (written, words) => ({
    words: `${subjectOf(written)} is ${words}`,
    holds(scope) {
      const variable = (name: string): string => {
        const property = written[name] ?? "";
        return name === "date"
          ? dateIn(scope, written.date)
          : typeof property === "string"
            ? property
            : property(scope);
      };
      return template.evaluate({ ...scope, variable }) === true;
    },
  });
}

function subjectOf({ date }: { readonly date?: Deferred<string> }): string {
  return date ? show(date) : "the date";
}

type Range = Partial<Record<"after" | "before", Deferred<unknown>>> & { readonly date?: Deferred<string> };

const BOUNDED = [
  ({ after, before }: Range): boolean => !!(after ?? before),
  'needs "after", "before" or both',
] as const;

function rangeWords(range: Range): string {
  const bounds = (["after", "before"] as const).flatMap((side) => (range[side] ? `${side} ${show(range[side])}` : []));
  return `${subjectOf(range)} is ${bounds.join(" and ")}`;
}

function isWithinHours(moment: ReturnType<typeof momentIn>, after?: ClockTime, before?: ClockTime): boolean {
  const offset = after?.offset ?? before?.offset ?? moment.offset;
  const onClock = (time: ClockTime): number =>
    modulo(time.milliseconds + (offset - (time.offset ?? offset)) * 1000, DAY);
  const now = modulo(moment.milliseconds + offset * 1000, DAY);
  const [from, to] = [after ? onClock(after) : -1, before ? onClock(before) : DAY];
  return from <= to ? from < now && now < to : from < now || now < to;
}

const onWeekday = byCalendar("dayOfWeek(date) == dayOfWeek");
const onWeekdayOfMonth = byCalendar("isDayWeekInMonth(date, dayOfWeek, dayInMonth)");
const onWeekend = byCalendar("isWeekend(date)");
const onHoliday = byCalendar("isPublicHoliday(date, country, subDivision)");

export const dateConditions = [
  z
    .strictObject({
      ...typed("DateTimeBetween"),
      date,
      after: deferred(instant).optional().describe("It must be later than this."),
      before: deferred(instant).optional().describe("It must be earlier than this."),
    })
    .describe("The date lies between two moments. Neither is included.")
    .refine(...BOUNDED)
    .transform((range): Condition => ({
      words: rangeWords(range),
      holds(scope) {
        const at = momentIn(scope, range.date).milliseconds;
        return at > (range.after?.(scope) ?? -Infinity) && at < (range.before?.(scope) ?? Infinity);
      },
    })),
  z
    .strictObject({
      ...typed("TimeBetween"),
      date,
      after: deferred(clockTime).optional().describe("Such as `08:00:00+02:00`. With no offset, it is in the date's."),
      before: deferred(clockTime).optional().describe("If it is earlier than `after`, the range crosses midnight."),
    })
    .describe("The time of day lies between two others. Neither is included.")
    .refine(...BOUNDED)
    .transform((range): Condition => ({
      words: rangeWords(range),
      holds: (scope) => isWithinHours(momentIn(scope, range.date), range.after?.(scope), range.before?.(scope)),
    })),
  z
    .strictObject({ ...typed("DayWeek"), date, dayOfWeek })
    .describe("The date is this day of the week.")
    .transform((written) => onWeekday(written, `a ${show(written.dayOfWeek)}`)),
  z
    .strictObject({
      ...typed("DayWeekInMonth"),
      date,
      dayOfWeek,
      dayInMonth: deferred(z.enum(POSITIONS)).describe("Which of them in the month."),
    })
    .describe("The date is, say, the first Monday of its month.")
    .transform((written) =>
      onWeekdayOfMonth(written, `the ${show(written.dayInMonth)} ${show(written.dayOfWeek)} of its month`),
    ),
  z
    .strictObject({ ...typed("Weekend"), date })
    .describe("The date is a Saturday or a Sunday.")
    .transform((written) => onWeekend(written, "at a weekend")),
  z
    .strictObject({
      ...typed("PublicHoliday"),
      date,
      country: deferred(z.string().regex(/^[a-z]{2}$/i, "must be a country code of two letters, such as FR"))
        .optional()
        .describe("An ISO 3166-1 code, such as `FR`. By default `US`."),
      subDivision: deferred(z.string()).optional().describe("An ISO 3166-2 code of a state or a region, such as `BY`."),
    })
    .describe("The date is a public holiday, by the calendars of the `date-holidays` package.")
    .transform(({ country, subDivision, date }) => {
      const place = [country ? show(country) : "US", ...(subDivision ? [show(subDivision)] : [])].join("-");
      return onHoliday({ date, subDivision, country: country ?? "US" }, `a public holiday in ${place}`);
    }),
] as const;

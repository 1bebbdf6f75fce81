import { DAY } from "../../time/units.ts";
import { TemplateError } from "../errors.ts";
import type { HolidayQuestion } from "../host.ts";

/**
 * The answer to a template's question about holidays. The calendars are large, so they load on first use, and a render
 * can't wait for that: it asks its host, which calls this.
 */
export async function publicHolidays({ country, subdivision, year }: HolidayQuestion): Promise<string[]> {
  const { default: Holidays } = await import("date-holidays");
  const calendar = new Holidays();
  if (!Object.hasOwn(calendar.getCountries(), country)) {
    throw new TemplateError(`no public holidays are known for the country "${country}"`);
  }
  // A subdivision with no holidays of its own is not listed, and has the country's.
  const listed = Object.keys(calendar.getStates(country) ?? {}).find((code) => code.toUpperCase() === subdivision);
  calendar.init(listed === undefined ? { country } : { country, state: listed });
  const days = [year - 1, year]
    .flatMap((each) => calendar.getHolidays(each))
    .filter(({ type }) => type === "public")
    .flatMap(({ date, start, end }) =>
      daysFrom(date.slice(0, 10), Math.round((end.getTime() - start.getTime()) / DAY)),
    );
  return [...new Set(days)].filter((day) => day.startsWith(`${year}-`));
}

function daysFrom(first: string, count: number): string[] {
  const day = (_: unknown, at: number): string => new Date(Date.parse(first) + at * DAY).toISOString().slice(0, 10);
  return Array.from({ length: Math.max(1, count) }, day);
}

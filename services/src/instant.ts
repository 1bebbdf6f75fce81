import { badInput } from "./errors.ts";

/** The time that a filter gives in ISO 8601. */
export function instant(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  return parseInstant(text) ?? badInput(`"${name}" must be a date, or an instant such as 2030-01-31T09:00:00Z`);
}

export function parseInstant(text: string): number | undefined {
  const day = /^([12]\d{3}-\d\d-\d\d)(T.*(Z|[+-]\d\d:\d\d))?$/.exec(text)?.[1];
  const time = Date.parse(text);
  if (day === undefined || Number.isNaN(time)) return undefined;
  // JavaScript takes 30 February for a day in March.
  return new Date(day).toJSON()?.startsWith(day) ? time : undefined;
}

import { badInput } from "./errors.ts";

/** The time that a filter gives in ISO 8601. */
export function instant(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const time = /^[12]\d{3}-\d\d-\d\d(T.*(Z|[+-]\d\d:\d\d))?$/.test(text) ? Date.parse(text) : NaN;
  return Number.isNaN(time) ? badInput(`"${name}" must be a date, or an instant such as 2030-01-31T09:00:00Z`) : time;
}

import { z } from "zod";
import { parseOffset } from "../../expression/dates/zone.ts";
import { parseTime } from "../../time/iso.ts";

export interface ClockTime {
  /** Since midnight. */
  readonly milliseconds: number;
  /** Seconds ahead of UTC, if it says. */
  readonly offset?: number;
}

/** A time of day, with or without an offset. */
export const clockTime = z
  .string()
  .meta({ format: "time" })
  .transform((text, context): ClockTime => {
    const [, written = "", zone] = /^([\d:.]+)(Z|[-+][\d:]+)?$/.exec(text.trim().toUpperCase()) ?? [];
    const time = parseTime(written.replace(/^(\d\d:\d\d)\.0+$/, "$1"));
    const offset = zone === "Z" ? 0 : parseOffset(zone ?? "");
    if (time !== undefined && (zone === undefined || offset !== undefined))
      return { milliseconds: Date.parse(`1970-01-01T${time.slice(0, 12)}Z`), offset };
    context.addIssue(`must be a time of day such as 09:00:00 or 09:00:00+01:00, not "${text}"`);
    return z.NEVER;
  });

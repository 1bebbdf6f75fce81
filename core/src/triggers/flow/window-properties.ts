import { z } from "zod";
import { fixedZone, UTC, type Zone } from "../../expression/dates/zone.ts";
import { parseDuration } from "../../time/duration.ts";
import { DAY } from "../../time/units.ts";
import { timezone } from "../schedules/properties.ts";
import { type ClockTime, clockTime } from "./clock-time.ts";
import type { TimeWindow, ZonedTime } from "./window.ts";

export const WHOLE_DAY = { kind: "fixed", length: DAY, advance: 0, zone: UTC } as const satisfies TimeWindow;

/** It may be negative. Kestra's documentation writes a day as `PT1D`, which can mean nothing else. */
export const windowAdvance = z
  .string()
  .meta({ format: "duration" })
  .transform((text, context) => {
    const unsigned = text.trim().replace(/^-(?=P)|(?<=^PT?)-(?=\d+[A-Z]$)/i, "");
    const length = parseDuration(unsigned.replace(/^PT(\d+D)$/i, "P$1"));
    if (length !== undefined) return unsigned === text.trim() ? length : -length;
    context.addIssue(`must be an ISO 8601 duration such as PT30M, PT6H or P1D, not "${text}"`);
    return z.NEVER;
  });

export const windowLength = windowAdvance.refine((length) => length > 0, "must be longer than zero");

const TAKES = {
  DURATION_WINDOW: ["window", "windowAdvance"],
  SLIDING_WINDOW: ["window"],
  DAILY_TIME_DEADLINE: ["deadline"],
  DAILY_TIME_WINDOW: ["startTime", "endTime"],
} as const;

type WindowType = keyof typeof TAKES;
type Part = (typeof TAKES)[WindowType][number];

const parts = {
  window: windowLength.optional().describe("The length of a duration window or a sliding one. By default a day."),
  windowAdvance: windowAdvance.optional().describe("How long after midnight the duration windows are counted from."),
  deadline: clockTime.optional().describe("The window is from midnight until this, such as `09:00:00+01:00`."),
  startTime: clockTime.optional().describe("When a daily window opens."),
  endTime: clockTime.optional().describe("When it closes. If that is earlier, it is on the next day."),
  timezone: timezone.optional().describe("For midnight, and for times with no offset. By default UTC."),
};

type Written = Partial<z.output<z.ZodObject<typeof parts>>> & { readonly type?: WindowType };

/** Kestra 0.x and 1.x. */
export const timeWindow = z
  .strictObject({
    type: z
      .enum(Object.keys(TAKES) as WindowType[])
      .optional()
      .describe("By default the one that the other properties belong to, or else `DURATION_WINDOW`."),
    ...parts,
  })
  .transform((written, context) => compileWindow(written, {}, context));

/** Kestra 2.x, which has no `type` and other names for the rest. */
export const dependsOnWindow = z
  .strictObject({
    every: windowLength.optional().describe("The length of a duration window. By default a day."),
    offset: parts.windowAdvance,
    lookback: windowLength.optional().describe("The length of a sliding window."),
    deadline: parts.deadline,
    from: parts.startTime,
    to: parts.endTime,
    timezone: parts.timezone,
    fireOnce: z.boolean().default(false).describe("What `resetOnSuccess` was: after a start, all must be met anew."),
  })
  .refine(({ every, lookback }) => !(every && lookback), 'can\'t have both "every" and "lookback"')
  .transform(({ every, offset, lookback, deadline, from, to, timezone, fireOnce }, context) => {
    const written = { window: lookback ?? every, windowAdvance: offset, startTime: from, endTime: to };
    const names = {
      window: lookback ? "lookback" : "every",
      windowAdvance: "offset",
      startTime: "from",
      endTime: "to",
    };
    const type = lookback ? "SLIDING_WINDOW" : undefined;
    return { window: compileWindow({ ...written, deadline, timezone, type }, names, context), resets: fireOnce };
  });

function compileWindow(written: Written, names: Partial<Record<Part, string>>, context: z.RefinementCtx): TimeWindow {
  const { window: length = DAY, windowAdvance: advance = 0, deadline, startTime, endTime, timezone: zone } = written;
  const refuse = (part: Part, message: string): never => {
    context.addIssue({ code: "custom", path: [names[part] ?? part], message });
    return z.NEVER;
  };
  const implied = deadline ? "DAILY_TIME_DEADLINE" : (startTime ?? endTime) ? "DAILY_TIME_WINDOW" : "DURATION_WINDOW";
  const type = written.type ?? implied;
  const taken: readonly Part[] = TAKES[type];
  const stray = Object.values(TAKES)
    .flat()
    .find((part) => written[part] !== undefined && !taken.includes(part));
  if (stray) return refuse(stray, `does not belong in a ${type}`);
  if (type === "DURATION_WINDOW") return { kind: "fixed", length, advance, zone: zone ?? UTC };
  if (type === "SLIDING_WINDOW") return { kind: "sliding", length };
  const [from, to] = type === "DAILY_TIME_DEADLINE" ? [{ milliseconds: 0 }, deadline] : [startTime, endTime];
  if (!from || !to) return refuse(taken.find((part) => !written[part]) ?? "deadline", `is required in a ${type}`);
  return { kind: "daily", from: zoned(from, to, zone), to: zoned(to, from, zone) };
}

/** A time with no offset takes that of the other end. */
function zoned({ milliseconds, offset }: ClockTime, other: ClockTime, zone: Zone = UTC): ZonedTime {
  const fixed = offset ?? other.offset;
  return { milliseconds, zone: fixed === undefined ? zone : fixedZone(fixed) };
}

import { formatInstant, schedule, TaskFailure, TemplateError, timetableOf } from "@millrace/core";
import { planAssets } from "./assets.ts";
import { planCron, planCrons } from "./crons.ts";
import { planDelta } from "./deltas.ts";
import { boundsOf, type Plan, recurring, SCHEDULE, type TriggerSource, unconverted } from "./plan.ts";
import { type RunDates, runDates } from "./run-dates.ts";
import type { DagSchedule, Timetable } from "./timetable.ts";

export type { DagSchedule, RunDates, Timetable };

export interface ConvertedSchedule {
  readonly triggers: TriggerSource[];
  /** The flow must have these, because `dates` reads them. */
  readonly variables: Record<string, string>;
  readonly dates: RunDates;
  /** What was not converted. */
  readonly problems: string[];
  /** What was converted with a difference. */
  readonly notes: string[];
}

export function convertSchedule(dag: DagSchedule): ConvertedSchedule {
  const { triggers, periods = {}, notes = [], problems = [] } = planSafely(dag);
  const firing = triggers.filter(hasDates);
  const warnings = [
    firing.length < triggers.length &&
      "The schedule has no date from its start date to its end date, and was left out.",
    firing.some(({ catchup }) => catchup) &&
      `Once it is on, it runs every date since ${dag.startDate}. Move the trigger's startDate past those that Airflow has run.`,
  ];
  return {
    ...runDates(periods, dag.airflow),
    triggers: firing.map((trigger) => (dag.paused ? { ...trigger, disabled: true } : trigger)),
    notes: [...notes, ...warnings.filter((note) => note !== false)],
    problems: [...problems],
  };
}

function planSafely(dag: DagSchedule): Plan {
  const unreadable = [dag.startDate, dag.endDate].find((date) => date && Number.isNaN(Date.parse(date)));
  if (unreadable) return unconverted(`"${unreadable}" is not a date.`);
  try {
    return plan(dag.schedule, dag);
  } catch (error) {
    if (!(error instanceof TaskFailure || error instanceof TemplateError)) throw error;
    return unconverted(`The schedule ${JSON.stringify(dag.schedule)} can't be converted: ${error.message}`);
  }
}

function plan(timetable: Timetable, dag: DagSchedule): Plan {
  const { start, end } = boundsOf(dag);
  switch (timetable.kind) {
    case "none":
      return { triggers: [] };
    case "once": {
      const bounds = {
        ...(start !== undefined && { startDate: formatInstant(start) }),
        ...(end !== undefined && { endDate: formatInstant(end) }),
      };
      return { triggers: [{ id: "schedule", type: SCHEDULE, cron: "@once", ...bounds }] };
    }
    case "continuous":
      return {
        triggers: [
          { ...recurring({ interval: "PT1S" }, { ...dag, catchup: false }, start, end), allowConcurrent: false },
        ],
        notes: [
          "Each execution starts when the last has ended. Its data interval is that moment, not the time since the last.",
        ],
      };
    case "cron":
      if (timetable.cron === "@once") return plan({ kind: "once" }, dag);
      return timetable.cron === "@continuous" ? plan({ kind: "continuous" }, dag) : planCron(timetable, dag);
    case "crons":
      return planCrons(timetable, dag);
    case "delta":
      return planDelta(timetable, dag);
    case "events": {
      const dates = timetable.dates.filter(
        (date) => !(Date.parse(date) < (start ?? -Infinity) || Date.parse(date) > (end ?? Infinity)),
      );
      return {
        triggers: [{ id: "schedule", type: "core.trigger.ScheduleOnDates", dates, allowConcurrent: true }],
        notes: ["Dates that have passed are not started. Run a backfill for them."],
      };
    }
    case "assets": {
      const [own, other] = [planAssets(timetable, dag), plan(timetable.or ?? { kind: "none" }, dag)];
      return {
        triggers: [...own.triggers, ...other.triggers],
        periods: other.periods,
        notes: [...(own.notes ?? []), ...(other.notes ?? [])],
        problems: [...(own.problems ?? []), ...(other.problems ?? [])],
      };
    }
    case "unknown":
      return unconverted(`The timetable ${timetable.text} has no counterpart. Add a trigger by hand.`);
  }
}

/** A flow with a Schedule that can never fire would be refused. */
function hasDates({ type, cron, withSeconds, interval, timezone, startDate, endDate }: TriggerSource): boolean {
  if (type !== SCHEDULE || endDate === undefined) return true;
  const parsed = schedule.properties.safeParse({ cron, withSeconds, interval, timezone, startDate, endDate });
  const start = typeof startDate === "string" ? Date.parse(startDate) : 0;
  return !parsed.success || timetableOf(parsed.data, start).beyond(start - 1, 1) !== undefined;
}

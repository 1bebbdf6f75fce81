import { formatInstant } from "@millrace/core";
import type { Json } from "../jinja/context.ts";
import type { Periods } from "./run-dates.ts";
import type { DagSchedule } from "./timetable.ts";

export type TriggerSource = Record<string, Json>;

/** What a timetable becomes. */
export interface Plan {
  readonly triggers: readonly TriggerSource[];
  readonly periods?: Periods;
  readonly notes?: readonly string[];
  readonly problems?: readonly string[];
}

export const SCHEDULE = "core.trigger.Schedule";

export function unconverted(problem: string): Plan {
  return { triggers: [], problems: [problem] };
}

export function catchesUp({ catchup, airflow, startDate }: DagSchedule): boolean {
  return (catchup ?? airflow < 3) && startDate !== undefined;
}

export function hasIntervals(style: string | undefined, { airflow }: DagSchedule): boolean {
  return style ? style === "interval" : airflow < 3;
}

/** In milliseconds, of whole seconds. */
export function boundsOf({ startDate, endDate }: DagSchedule): { start?: number; end?: number } {
  const read = (text?: string): number | undefined => (text ? Math.floor(Date.parse(text) / 1000) * 1000 : undefined);
  return { start: read(startDate), end: read(endDate) };
}

/** A Schedule that fires from `first` to `last`. How many of its executions run at once is left to the flow's concurrency. */
export function recurring(rhythm: TriggerSource, dag: DagSchedule, first?: number, last?: number): TriggerSource {
  return {
    ...{ id: "schedule", type: SCHEDULE, ...rhythm },
    ...(first !== undefined && { startDate: formatInstant(first) }),
    ...(last !== undefined && { endDate: formatInstant(last) }),
    ...(catchesUp(dag) ? { catchup: true } : { recoverMissedSchedules: "LAST" }),
    allowConcurrent: true,
  };
}

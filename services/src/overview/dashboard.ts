import { TemplateError, type Zone, zoneNamed } from "@millrace/core";
import type { FlowFigures, IdSpan, Outcomes, PeriodFigures } from "@millrace/prisma";
import { type Actor, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { badInput } from "../errors.ts";
import { show, type ShownExecution } from "../executions/shown.ts";
import { idsBelow } from "../ids.ts";
import { type Period, periodsOf, type Range } from "./periods.ts";

const LIST_LENGTH = 5;

export interface DashboardRequest {
  readonly range?: Range;
  readonly timeZone?: string;
  readonly namespace?: string;
}

export type DashboardPeriod = Period & PeriodFigures;

/** Each part is read when it is first asked for, and only once. */
export interface Dashboard extends Period {
  readonly periods: () => Promise<DashboardPeriod[]>;
  readonly totals: () => Promise<Outcomes>;
  readonly flows: () => Promise<Record<"failing" | "slowest", FlowFigures[]>>;
  readonly failures: () => Promise<ShownExecution[]>;
  readonly now: () => Promise<Record<"running" | "queued", number>>;
}

/** Of the executions that the caller may read. Each counts in the period in which it was started. */
export function readDashboard(app: App, actor: Actor, request: DashboardRequest): Dashboard {
  const { range = "LAST_24_HOURS", timeZone = "UTC", namespace } = request;
  const { statistics } = app.database.of(actor.tenant);
  const scope = { namespace, within: reachOf(actor, "execution:read") };
  const spans = periodsOf(range, zoneOf(timeZone), app.now());
  const whole = { from: Math.min(...spans.map(({ from }) => from)), to: Math.max(...spans.map(({ to }) => to)) };
  const periods = once(async () => {
    const figures = await statistics.byPeriod(scope, spans.map(idsOf));
    return figures.map((one, index) => ({ ...(spans[index] as Period), ...one }));
  });
  return {
    ...whole,
    periods,
    totals: async () => sumOf(await periods()),
    flows: once(() => statistics.leadingFlows(scope, idsOf(whole), LIST_LENGTH)),
    failures: once(async () => (await statistics.failures(scope, idsOf(whole), LIST_LENGTH)).map(show)),
    now: once(async () => {
      const counts = await statistics.unfinished(scope);
      return { running: counts.get("RUNNING") ?? 0, queued: counts.get("QUEUED") ?? 0 };
    }),
  };
}

/** One that was stopped, or that a new execution took over from, is neither a success nor a failure. */
export function successRate({ succeeded, warned, failed }: Outcomes): number | undefined {
  const judged = succeeded + warned + failed;
  return judged === 0 ? undefined : (succeeded + warned) / judged;
}

function sumOf(periods: readonly Outcomes[]): Outcomes {
  const sum = (key: keyof Outcomes): number => periods.reduce((count, period) => count + period[key], 0);
  return {
    total: sum("total"),
    succeeded: sum("succeeded"),
    warned: sum("warned"),
    failed: sum("failed"),
    stopped: sum("stopped"),
    unfinished: sum("unfinished"),
  };
}

function idsOf({ from, to }: Period): IdSpan {
  return [idsBelow(from - 1), idsBelow(to - 1)];
}

function zoneOf(name: string): Zone {
  try {
    return zoneNamed(name);
  } catch (error) {
    if (error instanceof TemplateError) badInput(error.message);
    throw error;
  }
}

function once<T>(read: () => Promise<T>): () => Promise<T> {
  let reading: Promise<T> | undefined;
  return () => (reading ??= read());
}

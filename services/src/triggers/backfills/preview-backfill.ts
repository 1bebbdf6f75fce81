import {
  type Data,
  DATE_FORMS,
  datesBeyond,
  isOfType,
  isOnce,
  limitedTo,
  readDate,
  schedule,
  type State,
} from "@millrace/core";
import type { TriggerKey } from "@millrace/prisma";
import { type Actor, authorize } from "../../access/actor.ts";
import type { App } from "../../app.ts";
import { badInput, conflict, overLimit } from "../../errors.ts";
import { getTrigger, triggerName } from "../read-triggers.ts";
import { foresee, type Plan, planOf } from "../schedules/plan.ts";

const MAX_DATES = 10_000;
const PREVIEWED_DATES = 1000;
/** So many dates share one render's budget. */
const CHUNK = 1000;

export interface BackfillRequest extends TriggerKey {
  /** Both are included. */
  readonly start: string;
  readonly end: string;
  readonly parallelism?: number;
  readonly onlyMissingOrFailed?: boolean;
  readonly inputs?: Data;
  readonly labels?: Data;
}

export interface BackfillDate {
  readonly date: number;
  readonly willRun: boolean;
  readonly lastState?: State;
  readonly lastExecutionId?: string;
}

export interface BackfillPreview {
  readonly total: number;
  readonly toRun: number;
  /** The first of them. */
  readonly dates: readonly BackfillDate[];
}

export async function previewBackfill(app: App, actor: Actor, request: BackfillRequest): Promise<BackfillPreview> {
  authorize(actor, "execution:read", request.namespace);
  const { dates } = await surveyRange(app, actor, request);
  return {
    total: dates.length,
    toRun: dates.filter(({ willRun }) => willRun).length,
    dates: dates.slice(0, PREVIEWED_DATES),
  };
}

export function isMissingOrFailed(lastState: State | undefined): boolean {
  return lastState === undefined || lastState === "FAILED" || lastState === "KILLED" || lastState === "CANCELLED";
}

/** The schedule's dates in the range. Those that are yet to come are left to the live schedule. */
export async function surveyRange(
  app: App,
  actor: Actor,
  request: BackfillRequest,
): Promise<{ plan: Plan; start: number; end: number; dates: BackfillDate[] }> {
  const { armed, problem } = await getTrigger(app, actor, request);
  if (!armed) conflict(problem ?? `trigger ${triggerName(request)} has just been removed`);
  if (isOfType(armed.trigger, schedule) && isOnce(armed.trigger.properties))
    badInput("an @once has no dates to backfill. Start its flow instead.");
  const plan = await planOf(app, armed);
  const read = (edge: "start" | "end"): number =>
    readDate(request[edge], plan.timetable.zone, edge) ?? badInput(`"${edge}" must be ${DATE_FORMS}`);
  const [start, end] = [read("start"), read("end")];
  if (end < start) badInput('"end" must not be before "start"');

  const all = [...datesBeyond(limitedTo(plan.timetable, start, Math.min(end, app.now())), start - 1, 1, MAX_DATES + 1)];
  if (all.length > MAX_DATES) overLimit("a backfill may cover at most 10,000 dates. Choose a shorter range.");
  const allowed: number[] = [];
  for (let first = 0; first < all.length; first += CHUNK) {
    allowed.push(...(await foresee(app, plan, all.slice(first, first + CHUNK), CHUNK)));
  }
  const outcomes = await app.database.of(actor.tenant).backfills.outcomes(request, allowed);
  const byDate = new Map(outcomes.map((outcome) => [outcome.date, outcome]));
  const dates = allowed.map((date) => {
    const { state: lastState, executionId: lastExecutionId } = byDate.get(date) ?? {};
    return { date, lastState, lastExecutionId, willRun: !request.onlyMissingOrFailed || isMissingOrFailed(lastState) };
  });
  return { plan, start, end, dates };
}

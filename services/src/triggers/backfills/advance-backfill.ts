import { BACKFILL_LABEL, type DataMap, type Labels, printDate } from "@millrace/core";
import type { BackfillTurn, DateOutcome, HeldBackfill } from "@millrace/prisma";
import type { App } from "../../app.ts";
import { command } from "../../engine/commands.ts";
import { asRefusal, conflict } from "../../errors.ts";
import { topics } from "../../live/live-events.ts";
import { armTrigger, problemOf } from "../armed.ts";
import { mayPass, retryTime, turn } from "../schedules/pace.ts";
import { fireDate, type Plan, planOf } from "../schedules/plan.ts";
import { isMissingOrFailed } from "./preview-backfill.ts";

/** Starts as many dates of a held backfill as it has room for, oldest first, and releases it. */
export async function advanceBackfill(app: App, held: HeldBackfill): Promise<void> {
  await app.database.backfillHolds.release(held, await advance(app, held), app.now());
  app.live.publish(topics.edited(held.tenant));
}

async function advance(app: App, held: HeldBackfill): Promise<BackfillTurn> {
  const { backfills } = app.database.of(held.tenant);
  let { problem, failures } = held;
  let starter: Starter | undefined;
  const steps = turn(app);
  while (!steps.next().done) {
    // A holder that has lost its lease finds the same date as its successor, and the date's key starts one execution.
    const [{ status, kills } = held, { running, next }] = [
      await backfills.find(held.id),
      await backfills.front(held.id),
    ];
    if (kills) await killAll(app, held, running);
    if (next === null && running.length === 0) await backfills.setStatus(held.id, "DONE", app.now());
    if (status !== "RUNNING" || next === null || running.length >= held.parallelism) return { problem, failures };
    try {
      starter ??= await starterOf(app, held);
    } catch (error) {
      problem = problemOf(error);
      await backfills.setStatus(held.id, "PAUSED", app.now());
      return { problem, failures: 0 };
    }
    try {
      if (!(await starter.start(next))) await backfills.pass(held.id, next, "SKIPPED");
      if (failures > 0) problem = null;
    } catch (error) {
      problem = problemOf(error, `for ${printDate(next, starter.plan.timetable.zone)}: `);
      if (mayPass(error)) return { problem, failures: ++failures, dueAt: retryTime(app, failures) };
      await backfills.pass(held.id, next, "FAILED");
    }
    failures = 0;
  }
  return { problem, failures, dueAt: app.now() };
}

interface Starter {
  readonly plan: Plan;
  /** False if the date is not to be run after all. */
  start(date: number): Promise<boolean>;
}

/** It throws a refusal if no date can be started until someone has mended the flow. */
async function starterOf(app: App, held: HeldBackfill): Promise<Starter> {
  const { triggers, backfills } = app.database.of(held.tenant);
  const stored = await triggers.find(held);
  const armed =
    (stored && (await armTrigger(app, stored))) ?? conflict(`its flow no longer has the trigger "${held.triggerId}"`);
  if (armed.revision.flow.disabled) conflict("its flow is disabled");
  const plan = await planOf(app, armed);
  const [inputs, given] = (await backfills.given(held.id)) as [DataMap, Labels];
  const firing = {
    inputs,
    labels: new Map(given).set(BACKFILL_LABEL, held.id),
    backfill: held.id,
    earlierStarters: [held.createdBy],
  };
  return {
    plan,
    async start(date) {
      const key = held.onlyMissingOrFailed
        ? sharedKey(date, (await backfills.outcomes(held, [date]))[0])
        : `backfill ${held.id} ${date}`;
      const fired = key === undefined ? undefined : await fireDate(app, plan, date, { ...firing, key });
      return fired?.execution.firedBy?.backfill === held.id;
    },
  };
}

/**
 * The live schedule or another backfill may get to the date at any moment, so all who would run it for the same reason
 * use the same key. Undefined if it needs no run.
 */
function sharedKey(date: number, last: DateOutcome | undefined): string | undefined {
  if (!last) return String(date);
  return isMissingOrFailed(last.state) ? `retry ${last.executionId}` : undefined;
}

async function killAll(
  app: App,
  { tenant, id: backfill }: HeldBackfill,
  executionIds: readonly string[],
): Promise<void> {
  for (const id of executionIds) {
    await command(app, { tenant, id }, `backfill ${backfill}`, { type: "killRequested", force: false }).catch(
      (error: unknown) => {
        if (!asRefusal(error)) throw error;
      },
    );
  }
}

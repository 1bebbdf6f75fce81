import { planUpstream } from "@millrace/core";
import type { ChangeHold, StateChange } from "@millrace/prisma";
import type { App } from "../../app.ts";
import { asRefusal, ServiceError } from "../../errors.ts";
import { armTrigger, isOn, noteProblem } from "../armed.ts";
import { recallMarks } from "./contributions.ts";
import { type Heard, Listener } from "./listener.ts";
import { Upstream } from "./upstream.ts";

// A tenant's changes are heard by one scheduler at a time, in one order. What each leaves its triggers remembering is
// stored as it is removed. So after a crash the next holder comes to the same starts, whose keys are taken by then.

/** How many tenants one scheduler serves at once, and for how long before the others get a turn. */
const [MAX_IN_HAND, TURN_TIME] = [16, 1000];

/** How long a tenant's changes wait after a fault of ours, or for room under a quota. */
const PAUSE = 2000;

/** A fault that has come up this often is shown as the trigger's problem, so that it does not hold up the rest for ever. */
const MAX_TRIES = 10;

export interface TakenChanges {
  readonly holds: readonly ChangeHold[];
  /** When more may become free to take. */
  readonly nextAt: number;
}

export async function takeStateChanges(app: App, inHand: number = 0): Promise<TakenChanges> {
  const { stateChangeHolds } = app.database;
  const holds: ChangeHold[] = [];
  for (const { tenant, freeAt } of await stateChangeHolds.waiting()) {
    const now = app.now();
    if (freeAt > now) return { holds, nextAt: freeAt };
    if (inHand + holds.length >= MAX_IN_HAND) break;
    const hold = await stateChangeHolds.take(tenant, now, now + app.settings.leaseTime);
    if (hold) holds.push(hold);
  }
  return { holds, nextAt: Infinity };
}

/** Tells the tenant's flow triggers of one batch, or of as much as one turn has time for, and gives up the hold. */
export async function hearStateChanges(app: App, hold: ChangeHold): Promise<void> {
  const { stateChangeHolds } = app.database;
  const renew = (): Promise<boolean> => stateChangeHolds.renew(hold, app.now() + app.settings.leaseTime);
  const report = (error: unknown): void => app.report("running flow triggers", error);
  const renewing = setInterval(() => void renew().catch(report), app.settings.leaseTime / 3);
  let [pause, failed] = [0, false];
  try {
    const listeners = await listenersOf(app, hold);
    // Had the hold been lost by now, they might remember changes that are still to come in this batch.
    if (await renew()) await hearBatch(app, hold, listeners);
  } catch (error) {
    [pause, failed] = [PAUSE, !isOverQuota(error)];
    if (failed) report(error);
  } finally {
    clearInterval(renewing);
  }
  await stateChangeHolds.release(hold, { freeAt: app.now() + pause, failed });
}

async function listenersOf(app: App, hold: ChangeHold): Promise<Listener[]> {
  const listeners: Listener[] = [];
  const { triggers, flows } = app.database.of(hold.tenant);
  const all = await triggers.list({ kinds: ["flow"] });
  const latest = new Map((await flows.withTriggers("flow")).map((one) => [`${one.namespace}/${one.flowId}`, one]));
  for (const stored of all) {
    try {
      const known = latest.get(`${stored.namespace}/${stored.flowId}`);
      const armed = stored.stoppedBy === null ? await armTrigger(app, stored, known) : undefined;
      const plan = armed && isOn(armed) && planUpstream(armed.trigger);
      if (plan) listeners.push(new Listener(app, armed, plan, recallMarks(app, stored)));
    } catch (error) {
      await noteProblem(app, stored, shown(app, hold, error));
    }
  }
  return listeners;
}

async function hearBatch(app: App, hold: ChangeHold, listeners: readonly Listener[]): Promise<void> {
  const { stateChanges } = app.database.of(hold.tenant);
  const until = app.now() + TURN_TIME;
  for (const change of await stateChanges.of(hold)) {
    const before = listeners.map(({ marks }) => marks);
    if (!(await hearChange(app, hold, change, listeners))) continue;
    const memories = listeners
      .filter(({ marks }, index) => marks !== before[index] && marks.length + (before[index]?.length ?? 0) > 0)
      .map(({ armed, marks }) => ({ ...armed.stored, memory: marks }));
    if (!(await stateChanges.settle(hold, { through: change.position, memories })) || app.now() >= until) return;
  }
  await stateChanges.settle(hold, { through: hold.batch.at(-1) ?? "0", memories: [] });
}

/** False if it was for none of them. */
async function hearChange(
  app: App,
  hold: ChangeHold,
  change: StateChange,
  listeners: readonly Listener[],
): Promise<boolean> {
  let wasHeard = false;
  for (const [index, state] of change.states.entries()) {
    const heard: Heard = { ...change, state, key: `${change.executionId} ${change.version} ${index}` };
    let loading: Promise<Upstream | undefined> | undefined;
    for (const listener of listeners) {
      const isFor = await listener.isFor(heard).catch(async (error: unknown) => {
        await noteProblem(app, listener.armed.stored, shown(app, hold, error));
        return false;
      });
      if (!isFor) continue;
      wasHeard = true;
      try {
        const upstream = await (loading ??= Upstream.load(app, hold.tenant, change, state));
        if (upstream) await listener.hear(heard, upstream);
      } catch (error) {
        await listener.showProblem(heard, shown(app, hold, error));
        // No flow of the tenant could start now, so nothing is gained by going on, and this cause would be lost.
        if (isOverQuota(error)) throw error;
      }
    }
  }
  return wasHeard;
}

function isOverQuota(error: unknown): boolean {
  return error instanceof ServiceError && error.code === "LIMIT_EXCEEDED";
}

/** `noteProblem` throws a fault of ours on, for the batch to be tried again. */
function shown(app: App, { tries }: ChangeHold, error: unknown): unknown {
  if (tries < MAX_TRIES || asRefusal(error)) return error;
  app.report("running a flow trigger", error);
  return new ServiceError(
    "CONFLICT",
    "Millrace failed at this again and again, and gave up. The server's log says why.",
  );
}

import { setMaxListeners } from "node:events";
import { type App, Claim, type Delivery, fireEffect, type Places } from "@millrace/services";
import { runAttempt } from "./attempt/run-attempt.ts";
import { Workshop } from "./attempt/workshop.ts";
import type { BullQueue } from "./queue/bull-queue.ts";
import { Turns } from "./turns.ts";

const STEP_CONCURRENCY = 16;

export interface WorkerOptions {
  /** The worker groups whose attempts it takes. */
  readonly groups: readonly string[];
  /** How many attempts of each group it runs at once. */
  readonly concurrency: number;
}

export interface RunningWorker {
  places(): Places[];
  /**
   * Takes no more attempts, and gives those in hand this many milliseconds to finish. The rest are ended and their
   * leases given up, so they run again on another worker or after the next start.
   */
  stop(drainTime?: number): Promise<void>;
}

/** Takes attempts and due effects from the queue. */
export async function startWorker(
  app: App,
  queue: BullQueue,
  { groups, concurrency }: WorkerOptions,
): Promise<RunningWorker> {
  const workshop = await Workshop.open(app.settings.limits, app.settings.isolation);
  const shutdown = new AbortController();
  let isDraining = false;
  // A WorkingDirectory listens, and so does the task inside it.
  setMaxListeners(2 * groups.length * concurrency + 1, shutdown.signal);

  async function work(turns: Turns, delivery: Delivery): Promise<void> {
    const run = (claim: Claim, mayGoOn: () => Promise<boolean>): Promise<Claim | undefined> => {
      turns.serve(claim.tenant);
      return runAttempt(app, workshop, claim, { shutdown: shutdown.signal, mayGoOn });
    };
    const other = await turns.before(delivery.tenant);
    const guest = other && (await Claim.take(app, other));
    if (guest) {
      // The guest may take hours, and the attempt that made way for it must be free to take the next empty place.
      queue.handBack(delivery).catch((error: unknown) => app.report("handing an attempt back", error));
      return void (await run(guest, () => Promise.resolve(false)));
    }
    let claim = await Claim.take(app, delivery);
    while (claim) claim = await run(claim, async () => !isDraining && !(await turns.before(delivery.tenant)));
  }

  const served = groups.map((group) => ({ group, turns: new Turns(app, group, concurrency) }));
  const consumers = served.map(({ group, turns }) => {
    return queue.consume(group, concurrency, app.settings.leaseTime, async (delivery) => {
      turns.busy++;
      await work(turns, delivery).finally(() => turns.busy--);
    });
  });
  consumers.push(
    queue.consume(undefined, STEP_CONCURRENCY, app.settings.leaseTime, (delivery) => fireEffect(app, delivery)),
  );
  return {
    places: () => served.map(({ group, turns }) => ({ group, total: concurrency, taken: turns.busy })),
    async stop(drainTime = 0) {
      isDraining = true;
      const deadline = setTimeout(() => shutdown.abort(), drainTime);
      await Promise.all(consumers.map((consumer) => consumer.stop()));
      clearTimeout(deadline);
      await workshop.close();
    },
  };
}

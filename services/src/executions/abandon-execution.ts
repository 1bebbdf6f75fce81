import { poolGroup } from "@millrace/core";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { handOutSlots, tellHolders } from "../engine/errands/balance.ts";
import { conflict } from "../errors.ts";
import { concurrencyLimitOf } from "../flows/read-flows.ts";
import { loadListedExecution } from "./read-executions.ts";
import { show, type ShownExecution } from "./shown.ts";

/** Ends an execution that the master key can't open, which would otherwise hold its slots for ever. Nothing of it runs. */
export async function abandonExecution(app: App, actor: Actor, id: string): Promise<ShownExecution> {
  const { tenant } = actor;
  const { slots } = app.database.of(tenant);
  const execution = await loadListedExecution(app, actor, id, "execution:kill");
  await change(app, actor, async ({ steps }, record) => {
    if (!(await steps.abandon(id))) conflict(`execution ${id} has already ended`);
    record("execution.abandon", id);
  });

  // Which slots it held is sealed too, so each that it may have held is handed out. The next in line may be just as closed.
  const limit = await concurrencyLimitOf(app, tenant, execution);
  await Promise.allSettled([
    tellHolders(app, tenant, await slots.balanceFlow(execution, limit)),
    ...(await slots.pools()).map((pool) => handOutSlots(app, tenant, poolGroup(pool.name), pool.slots)),
  ]);
  return show({ ...execution, state: "KILLED", finished: true });
}

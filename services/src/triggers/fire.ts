import { allowsFiring, type DataMap, type Labels } from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import { hashSecret } from "../access/random-secrets.ts";
import type { App } from "../app.ts";
import { SYSTEM_KEY } from "../engine/errands/errand.ts";
import { type Circumstances, createExecution, prepareExecution } from "../executions/create-execution.ts";
import { personReader } from "../files/find-file.ts";
import { type ArmedTrigger, type Cause, inTriggerScope } from "./armed.ts";

export interface Firing extends Cause, Pick<Circumstances, "id" | "earlierStarters" | "chain" | "callSubflow"> {
  /** Names the cause. The database lets each start one execution, however often and wherever it is fired. */
  readonly key?: string;
  /** The date of a schedule. */
  readonly date?: number;
  readonly backfill?: string;
  /** These are laid over the trigger's own. */
  readonly inputs?: DataMap;
  readonly labels?: Labels;
  /** Whoever set it off, if anyone did. */
  readonly by?: Actor;
}

export interface Fired {
  readonly execution: StoredExecution;
  /** False if its cause had started one already. */
  readonly isNew: boolean;
}

/**
 * Starts the trigger's flow, unless its conditions do not hold. Whether it is on is for the caller to check. It throws a
 * refusal for what is the flow's doing, such as a bad input or a full quota.
 */
export async function fireTrigger(app: App, armed: ArmedTrigger, firing: Firing): Promise<Fired | undefined> {
  const { stored, revision, trigger } = armed;
  const { key, date, backfill, by, variables, earlierStarters, callSubflow } = firing;
  const idempotencyKey = key === undefined ? undefined : `${SYSTEM_KEY}trigger ${hashSecret(`${trigger.id} ${key}`)}`;
  try {
    const { rendered, secrets } = await inTriggerScope(app, armed, firing, (scope) =>
      allowsFiring(trigger, scope) ? { inputs: trigger.inputs?.(scope), labels: trigger.labels?.(scope) } : undefined,
    );
    if (!rendered) return undefined;
    const prepared = await prepareExecution(
      app,
      revision,
      new Map([...(rendered.inputs ?? []), ...(firing.inputs ?? [])]),
      {
        ...{ tenant: stored.tenant, trigger: variables, secrets, earlierStarters, callSubflow },
        id: firing.id,
        chain: firing.chain,
        firedBy: { triggerId: trigger.id, date, backfill },
        labels: new Map([...(rendered.labels ?? []), ...(firing.labels ?? [])]),
        giver: by && personReader(by, revision.namespace),
        undeclaredInputs: by ? undefined : "warn",
      },
    );
    const execution = await createExecution(app, prepared, { startedBy: by?.email, idempotencyKey }, by);
    return { execution, isNew: execution.id === prepared.seed.id };
  } catch (error) {
    // What refuses it now may have come about since it started: even the quota that it filled itself.
    const { executions } = app.database.of(stored.tenant);
    const earlier = idempotencyKey === undefined ? undefined : await executions.findByKey(stored, idempotencyKey);
    if (!earlier) throw error;
    return { execution: earlier, isNew: false };
  }
}

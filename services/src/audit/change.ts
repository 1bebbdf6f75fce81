import {
  type Account,
  type AuditEvent,
  type FlowKey,
  INSTANCE_LOG,
  type Stores,
  type TenantData,
} from "@millrace/prisma";
import type { Actor, Entrance } from "../access/actor.ts";
import type { AppParts } from "../app.ts";
import { topics } from "../live/live-events.ts";

export type Doer = Pick<Actor, "email" | "door" | "address">;

/** `action` is "noun.verb". `details` must never hold a secret or a flow's data: the log is kept for ever. */
export type Recorder = (action: string, target: string, details?: object) => void;

/** A flow, as the audit log and the files that it saves name it. */
export function flowDoer({ tenant, namespace, flowId }: FlowKey & Pick<Actor, "tenant">): Doer & Pick<Actor, "tenant"> {
  return { tenant, email: `flow ${namespace}/${flowId}`, door: "api", address: "" };
}

export function auditEvent(
  app: AppParts,
  { email: actor, door, address }: Doer,
  action: string,
  target: string,
  details: object = {},
): AuditEvent {
  return { at: new Date(app.now()), actor, door, address, action, target, details: JSON.stringify(details) };
}

/**
 * Makes a change to a tenant, and what it records, in one transaction. A tenant's changes take turns, so what `work`
 * reads stays true until it ends. It must use only the data and stores that it is given, never `app.database`.
 */
export async function change<T>(
  app: AppParts,
  actor: Doer & Pick<Actor, "tenant">,
  work: (data: TenantData, record: Recorder, stores: Stores) => Promise<T>,
): Promise<T> {
  const events: AuditEvent[] = [];
  const made = await app.database.transaction(async (stores) => {
    await stores.tenants.lock(actor.tenant);
    const data = stores.of(actor.tenant);
    const result = await work(data, (...what) => events.push(auditEvent(app, actor, ...what)), stores);
    if (events.length > 0) await data.audit.add(...events);
    return result;
  });
  if (events.length > 0) app.live.publish(topics.edited(actor.tenant));
  return made;
}

/** What happens to an account concerns each of its tenants, and the instance. By default it is its owner who does it. */
export async function recordForAccount(
  app: AppParts,
  stores: Stores,
  { email, memberships }: Pick<Account, "email" | "memberships">,
  by: Entrance & Partial<Doer>,
  action: string,
  details?: object,
): Promise<void> {
  const event = auditEvent(app, { email, ...by }, action, email, details);
  for (const log of [INSTANCE_LOG, ...memberships.map(({ tenantId }) => tenantId)])
    await stores.of(log).audit.add(event);
}

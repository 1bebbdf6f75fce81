import type { Flow, SettingsPins } from "@millrace/core";
import type { StoredRevision, TenantData } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import type { Recorder } from "../audit/change.ts";
import { tellHolders } from "../engine/errands/balance.ts";
import { topics } from "../live/live-events.ts";
import { registerTriggers } from "../triggers/register.ts";
import { noteClosedNamespaces } from "../triggers/upstream/reach.ts";
import { checkBaseRevision } from "./base-revision.ts";
import type { FlowRevision } from "./flow-cache.ts";

export interface CheckedFlow {
  readonly flow: Flow;
  readonly source: string;
  readonly settings: SettingsPins;
}

/** The part of a save that is inside a `change`. */
export async function storeFlow(
  app: App,
  actor: Actor,
  data: TenantData,
  record: Recorder,
  { flow, source, settings }: CheckedFlow,
  baseRevision?: number,
): Promise<StoredRevision> {
  const { flows, namespaces } = data;
  const [key, name] = [{ namespace: flow.namespace, flowId: flow.id }, `${flow.namespace}/${flow.id}`];
  const latestKey = await flows.latest(key);
  const latest = latestKey && (await flows.revision(latestKey));
  if (latest?.source === source) return latest;
  checkBaseRevision(`flow ${name}`, latest, baseRevision);
  // A deleted flow has left its revisions behind.
  const revision = ((latest ?? (await flows.revisions(key, 1))[0])?.revision ?? 0) + 1;
  const next = { ...key, revision, source, settings, savedAt: new Date(app.now()), savedBy: actor.email };
  await namespaces.ensure(flow.namespace);
  await flows.addRevision(next, flow.description);
  await registerTriggers(data, actor, flow, app.now());
  record("flow.save", name, { revision });
  return next;
}

/** The part of a save that follows its commit. */
export async function settleFlow(
  app: App,
  tenant: string,
  stored: StoredRevision,
  { flow, settings }: CheckedFlow,
): Promise<FlowRevision> {
  if (flow.triggers.length > 0) app.live.publish(topics.triggersDue);
  // A revision that was there already may have been saved with other settings.
  const saved =
    stored.settings === settings ? app.flows.put(tenant, { ...stored, flow }) : await app.flows.get(tenant, stored);
  await noteClosedNamespaces(app, tenant, saved);
  // The limit may have been raised or lifted.
  const { slots } = app.database.of(tenant);
  const key = { namespace: flow.namespace, flowId: flow.id };
  if (stored.revision > 1)
    await tellHolders(app, tenant, await slots.balanceFlow(key, flow.concurrency?.limit ?? Infinity));
  return saved;
}

import type { Diagnostic } from "@millrace/core";
import type { RevisionKey } from "@millrace/prisma";
import { type Actor, authorize, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { tellHolders } from "../engine/errands/balance.ts";
import { conflict, invalid, notFound } from "../errors.ts";
import { topics } from "../live/live-events.ts";
import { registerTriggers } from "../triggers/register.ts";
import { noteClosedNamespaces } from "../triggers/upstream/reach.ts";
import { findCallCycle } from "./call-cycles.ts";
import { type CompiledSource, compileSource } from "./compile-source.ts";
import type { FlowRevision } from "./flow-cache.ts";

export async function validateFlow(app: App, actor: Actor, source: string): Promise<readonly Diagnostic[]> {
  authorizeSomewhere(actor, "flow:read");
  return (await check(app, actor, source)).diagnostics;
}

async function check(app: App, actor: Actor, source: string): Promise<CompiledSource> {
  const compiled = await compileSource(app, actor, source, "flow");
  const cycle = compiled.flow ? await findCallCycle(app, actor, compiled.flow) : [];
  return cycle.length > 0 ? { settings: {}, diagnostics: [...cycle, ...compiled.diagnostics] } : compiled;
}

/**
 * Creates the flow or adds a revision; the same source again adds none. With `baseRevision` (0 for a new flow), it
 * refuses to cover a revision that the caller has not seen.
 */
export async function saveFlow(app: App, actor: Actor, source: string, baseRevision?: number): Promise<FlowRevision> {
  authorizeSomewhere(actor, "flow:write");
  const { flow, diagnostics, settings } = await check(app, actor, source);
  if (!flow) invalid(diagnostics);
  authorize(actor, "flow:write", flow.namespace);
  await app.quotas.checkStorage(actor.tenant, "save");
  const [key, name] = [{ namespace: flow.namespace, flowId: flow.id }, `${flow.namespace}/${flow.id}`];

  const stored = await change(app, actor, async (data, record) => {
    const { flows, namespaces } = data;
    const latestKey = await flows.latest(key);
    const latest = latestKey && (await flows.revision(latestKey));
    if (latest?.source === source) return latest;
    if (baseRevision !== undefined && baseRevision !== (latest?.revision ?? 0)) {
      const finding = latest ? `is at revision ${latest.revision}, saved by ${latest.savedBy}` : "does not exist";
      conflict(`flow ${name} ${baseRevision === 0 ? "already exists and " : ""}${finding}`);
    }
    // A deleted flow has left its revisions behind.
    const revision = ((latest ?? (await flows.revisions(key, 1))[0])?.revision ?? 0) + 1;
    const next = { ...key, revision, source, settings, savedAt: new Date(app.now()), savedBy: actor.email };
    await namespaces.ensure(flow.namespace);
    await flows.addRevision(next, flow.description);
    await registerTriggers(data, actor, flow, app.now());
    record("flow.save", name, { revision });
    return next;
  });
  if (flow.triggers.length > 0) app.live.publish(topics.triggersDue);
  // A revision that was there already may have been saved with other settings.
  const saved =
    stored.settings === settings
      ? app.flows.put(actor.tenant, { ...stored, flow })
      : await app.flows.get(actor.tenant, stored);
  await noteClosedNamespaces(app, actor.tenant, saved);
  // The limit may have been raised or lifted.
  const { slots } = app.database.of(actor.tenant);
  if (stored.revision > 1)
    await tellHolders(app, actor.tenant, await slots.balanceFlow(key, flow.concurrency?.limit ?? Infinity));
  return saved;
}

/** Makes the caller the author, by saving the latest revision again. They name it, because they vouch for what it does. */
export async function takeOverFlow(app: App, actor: Actor, key: RevisionKey): Promise<FlowRevision> {
  authorize(actor, "flow:write", key.namespace);
  await app.quotas.checkStorage(actor.tenant, "save");
  const name = `${key.namespace}/${key.flowId}`;
  const { flow, ...seen } = await app.flows.get(actor.tenant, key);
  const stored = await change(app, actor, async ({ flows }, record) => {
    const { revision } = (await flows.latest(key)) ?? notFound(`flow ${name}`);
    if (revision !== key.revision) conflict(`flow ${name} is at revision ${revision}`);
    if (seen.savedBy === actor.email) return seen;
    const next = { ...seen, revision: revision + 1, savedAt: new Date(app.now()), savedBy: actor.email };
    await flows.addRevision(next, flow.description);
    record("flow.takeOver", name, { revision: next.revision, from: seen.savedBy });
    return next;
  });
  return app.flows.put(actor.tenant, { ...stored, flow });
}

import type { Diagnostic } from "@millrace/core";
import type { RevisionKey } from "@millrace/prisma";
import { type Actor, authorize, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { conflict, invalid, notFound } from "../errors.ts";
import { findCallCycle } from "./call-cycles.ts";
import { type CompiledSource, compileSource } from "./compile-source.ts";
import type { FlowRevision } from "./flow-cache.ts";
import { settleFlow, storeFlow } from "./store-flow.ts";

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
  const checked = { flow, source, settings };
  const stored = await change(app, actor, (data, record) => storeFlow(app, actor, data, record, checked, baseRevision));
  return settleFlow(app, actor.tenant, stored, checked);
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

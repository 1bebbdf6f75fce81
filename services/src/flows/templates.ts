import { type Diagnostic, type Flow, formatAddress } from "@millrace/core";
import type { StoredTemplate, TenantData } from "@millrace/prisma";
import { type Actor, authorize, authorizeSomewhere, forbid } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change, type Recorder } from "../audit/change.ts";
import { conflict, invalid, notFound } from "../errors.ts";
import { refusalToReach } from "../namespaces/flow-reach.ts";
import { checkCursor, type Page, type PageRequest, readPage } from "../pages.ts";
import { checkBaseRevision } from "./base-revision.ts";
import { compileSource } from "./compile-source.ts";
import type { FlowRevision } from "./flow-cache.ts";

export async function validateTemplate(app: App, actor: Actor, source: string): Promise<readonly Diagnostic[]> {
  authorizeSomewhere(actor, "flow:read");
  return (await compileSource(app, actor, source, "template")).diagnostics;
}

/**
 * Creates a template or adds a revision. Executions that have started keep the revision that they began with. With
 * `baseRevision` (0 for a new template), it refuses to cover a revision that the caller has not seen.
 */
export async function saveTemplate(
  app: App,
  actor: Actor,
  source: string,
  baseRevision?: number,
): Promise<StoredTemplate> {
  authorizeSomewhere(actor, "flow:write");
  const { flow, diagnostics } = await compileSource(app, actor, source, "template");
  if (!flow) invalid(diagnostics);
  authorize(actor, "flow:write", flow.namespace);
  await app.quotas.checkStorage(actor.tenant, "save");
  return change(app, actor, (data, record) => storeTemplate(app, actor, data, record, { flow, source }, baseRevision));
}

/** The part of a save that is inside a `change`. */
export async function storeTemplate(
  app: App,
  actor: Actor,
  { templates, namespaces }: TenantData,
  record: Recorder,
  { flow, source }: { readonly flow: Flow; readonly source: string },
  baseRevision?: number,
): Promise<StoredTemplate> {
  const latest = await templates.find(flow.namespace, flow.id);
  if (latest?.source === source) return latest;
  checkBaseRevision(`template ${formatAddress(flow)}`, latest, baseRevision);
  const next = {
    namespace: flow.namespace,
    templateId: flow.id,
    revision: await templates.nextRevision(flow.namespace, flow.id),
    source,
    savedAt: new Date(app.now()),
    savedBy: actor.email,
  };
  await namespaces.ensure(flow.namespace);
  await templates.addRevision(next);
  record("template.save", formatAddress(flow), { revision: next.revision });
  return next;
}

/** Makes the caller the author, by saving the latest revision again. They name it, because they vouch for what it does. */
export async function takeOverTemplate(
  app: App,
  actor: Actor,
  { namespace, templateId, revision }: Pick<StoredTemplate, "namespace" | "templateId" | "revision">,
): Promise<StoredTemplate> {
  authorize(actor, "flow:write", namespace);
  await app.quotas.checkStorage(actor.tenant, "save");
  const name = `${namespace}/${templateId}`;
  return change(app, actor, async ({ templates }, record) => {
    const latest = (await templates.find(namespace, templateId)) ?? notFound(`template ${name}`);
    if (latest.revision !== revision) conflict(`template ${name} is at revision ${latest.revision}`);
    if (latest.savedBy === actor.email) return latest;
    const next = { ...latest, revision: revision + 1, savedAt: new Date(app.now()), savedBy: actor.email };
    await templates.addRevision(next);
    record("template.takeOver", name, { revision: next.revision, from: latest.savedBy });
    return next;
  });
}

/** Executions that have started keep the revision that they began with. Later ones fail where they would use it. */
export async function deleteTemplate(app: App, actor: Actor, namespace: string, templateId: string): Promise<void> {
  authorize(actor, "flow:write", namespace);
  await change(app, actor, (data, record) => removeTemplate(data, record, namespace, templateId));
}

/** The part of a deletion that is inside a `change`. */
export async function removeTemplate(
  { templates }: TenantData,
  record: Recorder,
  namespace: string,
  templateId: string,
): Promise<void> {
  const name = `${namespace}/${templateId}`;
  const { revision } = (await templates.find(namespace, templateId)) ?? notFound(`template ${name}`);
  await templates.remove(namespace, templateId);
  record("template.delete", name, { revision });
}

export async function getTemplate(
  app: App,
  actor: Actor,
  namespace: string,
  templateId: string,
): Promise<StoredTemplate> {
  authorize(actor, "flow:read", namespace);
  return (
    (await app.database.of(actor.tenant).templates.find(namespace, templateId)) ??
    notFound(`template ${namespace}/${templateId}`)
  );
}

export async function listTemplates(
  app: App,
  actor: Actor,
  namespace: string,
  request: PageRequest,
): Promise<Page<StoredTemplate>> {
  authorize(actor, "flow:read", namespace);
  const { templates } = app.database.of(actor.tenant);
  const after = checkCursor(request, /^[\w.-]+$/);
  return readPage(
    request,
    (limit) => templates.list(namespace, limit, after),
    ({ templateId }) => templateId,
  );
}

/** The flow with the latest revision of each template that it uses laid in, and of those that they use. */
export async function withTemplates(
  app: App,
  tenant: string,
  revision: FlowRevision,
): Promise<{ flow: Flow; templates?: Record<string, number> }> {
  if (revision.flow.templates.length === 0) return { flow: revision.flow };
  const { steps } = app.database.of(tenant);
  const templates: Record<string, number> = {};
  for (let { flow } = revision; ;) {
    const unknown = flow.templates.filter((address) => !(formatAddress(address) in templates));
    for (const { namespace, id } of unknown) {
      const refusal = await refusalToReach(steps, { ...revision, templates }, "flow:read", namespace);
      if (refusal) forbid(`can't use the template ${namespace}/${id}: ${refusal}`);
    }
    const found = await Promise.all(
      unknown.map(({ namespace, id }) => app.database.of(tenant).templates.find(namespace, id)),
    );
    if (found.every((template) => !template)) return { flow, templates };
    for (const template of found)
      if (template) templates[`${template.namespace}/${template.templateId}`] = template.revision;
    ({ flow } = await app.flows.get(tenant, { ...revision, templates }));
  }
}

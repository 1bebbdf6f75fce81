import type { Quotas, Tenant } from "@millrace/prisma";
import { type Actor, authorizeOperator, may, type Person } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { badInput, notFound } from "../errors.ts";
import { type Page, type PageRequest, readPage } from "../pages.ts";
import { found, newTenant } from "./founding.ts";

export interface TenantUsage {
  readonly runningExecutions: number;
  readonly storedBytes: number;
}

export async function currentTenant(app: App, actor: Actor): Promise<Tenant> {
  return (await app.database.tenants.find(actor.tenant)) ?? notFound(`tenant "${actor.tenant}"`);
}

export function listTenants(app: App, person: Person): Promise<Tenant[]> {
  return app.database.tenants.findAll(person.tenants);
}

export async function listAllTenants(app: App, person: Person, request: PageRequest): Promise<Page<Tenant>> {
  authorizeOperator(person);
  return readPage(
    request,
    (limit) => app.database.tenants.list(limit, request.after ?? undefined),
    ({ id }) => id,
  );
}

/** It counts across namespaces, so it is undefined for someone who may not see them all. */
export async function tenantUsage(app: App, actor: Actor, { id }: Tenant): Promise<TenantUsage | undefined> {
  if (!actor.operator && !(actor.tenant === id && may(actor, "execution:read"))) return undefined;
  const runningExecutions = await app.database.of(id).usage.unfinishedExecutions();
  return { runningExecutions, storedBytes: await app.quotas.storedBytes(id) };
}

/** The caller becomes its first admin. It starts out untrusted. */
export async function createTenant(app: App, person: Person, id: string, name: string): Promise<Tenant> {
  authorizeOperator(person);
  return app.database.transaction((stores) => found(app, stores, newTenant(id, name), person));
}

export async function setTenantTrust(app: App, person: Person, id: string, trusted: boolean): Promise<Tenant> {
  authorizeOperator(person);
  return update(app, person, id, "tenant.setTrust", { trusted });
}

/** Null goes back to the default. */
export async function setTenantQuotas(app: App, person: Person, id: string, quotas: Partial<Quotas>): Promise<Tenant> {
  authorizeOperator(person);
  if (Object.values(quotas).some((value) => value !== null && value < 0)) badInput("a quota can't be negative");
  return update(app, person, id, "tenant.setQuotas", quotas);
}

async function update(app: App, person: Person, id: string, action: string, values: Partial<Tenant>): Promise<Tenant> {
  const tenant = await change(app, { ...person, tenant: id }, async (_data, record, { tenants }) => {
    record(action, id, values);
    return (await tenants.update(id, values)) ?? notFound(`tenant "${id}"`);
  });
  app.reach.forget(id);
  app.quotas.forget(id);
  return tenant;
}

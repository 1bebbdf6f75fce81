import { type AuditEntry, type AuditFilter, INSTANCE_LOG, type TenantData } from "@millrace/prisma";
import { type Actor, authorize, authorizeOperator } from "../access/actor.ts";
import type { App } from "../app.ts";
import { instant } from "../instant.ts";
import { numberCursor, type Page, type PageRequest, readPage } from "../pages.ts";

export interface AuditSearch extends Omit<AuditFilter, "from" | "to"> {
  /** Instants in ISO 8601. `to` is left out of the range. */
  readonly from?: string;
  readonly to?: string;
  /** The instance's log of accounts and sign-ins, in place of the tenant's. */
  readonly instance?: boolean;
}

/** Newest first. */
export async function searchAuditLog(
  app: App,
  actor: Actor,
  search: AuditSearch,
  request: PageRequest,
): Promise<Page<AuditEntry>> {
  const [audit, filter] = [await open(app, actor, search), filterOf(search)];
  return readPage(
    request,
    (limit) => audit.list(filter, "newest", limit, numberCursor(request) || undefined),
    ({ number }) => String(number),
  );
}

/** Oldest first. */
export async function exportAuditLog(app: App, actor: Actor, search: AuditSearch): Promise<AsyncIterable<AuditEntry>> {
  return (await open(app, actor, search)).all(filterOf(search));
}

/** One pass over all logs. Any number of processes may make one at once. */
export async function chainAuditLogs({ database }: Pick<App, "database">): Promise<void> {
  for (const tenant of await database.auditChains.waiting()) await database.of(tenant).audit.chain();
}

async function open(app: App, actor: Actor, { instance }: AuditSearch): Promise<TenantData["audit"]> {
  if (instance) authorizeOperator(actor);
  else authorize(actor, "audit:read");
  const { audit } = app.database.of(instance ? INSTANCE_LOG : actor.tenant);
  await audit.chain();
  return audit;
}

function filterOf({ from, to, ...rest }: AuditSearch): AuditFilter {
  return { ...rest, from: instant("from", from), to: instant("to", to) };
}

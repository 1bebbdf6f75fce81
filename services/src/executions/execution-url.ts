import type { App } from "../app.ts";

/** An execution's page. It names the tenant, because its reader may be signed in to another. */
export function executionUrl({ settings }: App, tenant: string, id: string): string {
  return `${settings.baseUrl}/executions/${id}?tenant=${encodeURIComponent(tenant)}`;
}

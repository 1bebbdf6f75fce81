import { ITEM_KINDS, itemId, type ItemKind } from "@millrace/core";
import type { DeployedItem, StoredBlob } from "@millrace/prisma";
import { type Actor, authorize, authorizeSomewhere, covers, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { digestOf } from "../files/digests.ts";
import { checkNamespaceName } from "../namespaces/names.ts";
import { checkCursor, type Page, type PageRequest, readPage } from "../pages.ts";

export type { DeployedItem };

/** What there is to pull in and below these namespaces, or if none is named in all that the caller may see. */
export async function listDeployedItems(
  app: App,
  actor: Actor,
  roots: readonly string[],
  request: PageRequest,
): Promise<Page<DeployedItem>> {
  authorizeSomewhere(actor, "flow:read");
  for (const root of roots) {
    authorize(actor, "flow:read", root);
    checkNamespaceName(root);
  }
  const namespaces = (await app.database.of(actor.tenant).namespaces.list())
    .map(({ id }) => id)
    .filter((id) => isWithin(roots, id) && may(actor, "flow:read", id));
  const page = await pageItems(app, actor.tenant, namespaces, ITEM_KINDS, request);
  const nodes: DeployedItem[] = [];
  for (const item of page.nodes) nodes.push(await withDigest(app, actor.tenant, item));
  return { ...page, nodes };
}

/** It checks no permission: its callers do. */
export function pageItems(
  app: App,
  tenant: string,
  namespaces: readonly string[],
  kinds: readonly ItemKind[],
  request: PageRequest,
): Promise<Page<DeployedItem>> {
  const [namespace = "", kind = "", ...path] = checkCursor(request, /^[\w.-]+\/[A-Z_]+\/[^\0]+$/)?.split("/") ?? [];
  const [{ deployed }, after] = [app.database.of(tenant), { namespace, kind, name: path.join("/") }];
  return readPage(request, (limit) => deployed.list(namespaces, kinds, limit, after), itemId);
}

/** With no roots, every namespace is. */
export function isWithin(roots: readonly string[], namespace: string): boolean {
  return roots.length === 0 || roots.some((root) => covers(root, namespace));
}

export function blobOf({ blobId, size }: DeployedItem): StoredBlob | undefined {
  return blobId === null || size === null ? undefined : { blobId, size };
}

export async function withDigest(app: App, tenant: string, item: DeployedItem): Promise<DeployedItem> {
  const blob = item.sha256 === null ? blobOf(item) : undefined;
  return blob ? { ...item, sha256: (await digestOf(app, tenant, blob)) ?? null } : item;
}

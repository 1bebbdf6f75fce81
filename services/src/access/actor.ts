import type { StoredGrant } from "@millrace/prisma";
import { ServiceError } from "../errors.ts";
import { BUILT_IN_ROLES, type Permission, PERMISSIONS } from "./permissions.ts";

/** How a call came in. */
export interface Entrance {
  readonly door: "web" | "api" | "cli" | "slack";
  /** The caller's network address, or empty. */
  readonly address: string;
}

/** Who is calling, before any tenant is chosen. */
export interface Person extends Entrance {
  readonly userId: string;
  readonly email: string;
  readonly operator: boolean;
  /** Every tenant that these credentials can act in. */
  readonly tenants: readonly string[];
  /** Set if the credentials are an API token. */
  readonly token?: { readonly expiresAt: Date | null };
}

/** Permissions in a namespace and those below it. The empty namespace is the whole tenant. */
export interface Grant {
  readonly namespace: string;
  readonly permissions: readonly string[];
}

/** Who is calling, in which tenant, and what they may do there. */
export interface Actor extends Person {
  readonly tenant: string;
  readonly grants: readonly Grant[];
}

type Holder = Pick<Actor, "grants">;

export function toGrant({ roleId, namespace, permissions }: StoredGrant): Grant {
  return { namespace, permissions: permissions ?? BUILT_IN_ROLES.find(({ id }) => id === roleId)?.permissions ?? [] };
}

/** `prod` covers itself and `prod.eu`, and not `production`. */
export function covers(root: string, namespace: string): boolean {
  return root === "" || namespace === root || namespace.startsWith(`${root}.`);
}

/** With no namespace, it asks about the whole tenant. */
export function may({ grants }: Holder, permission: string, namespace = ""): boolean {
  return grants.some((grant) => covers(grant.namespace, namespace) && grant.permissions.includes(permission));
}

/** The check that every use case makes. `namespace` is that of the object, where it has one. */
export function authorize(actor: Holder, permission: Permission, namespace = ""): void {
  if (!may(actor, permission, namespace)) forbid(`you lack the permission ${permission} ${inPlace(namespace)}`);
}

/** For what has no namespace of its own, and is needed to work in any. */
export function authorizeSomewhere(actor: Holder, permission: Permission): void {
  if (reachOf(actor, permission)?.length === 0) forbid(`you lack the permission ${permission}`);
}

export function authorizeOperator({ operator }: Person): void {
  if (!operator) forbid("only the instance's operator may do that");
}

/** The namespaces in and below which they have a permission, to filter a list by. Undefined is everywhere. */
export function reachOf({ grants }: Holder, permission: Permission): string[] | undefined {
  const roots = grants.filter(({ permissions }) => permissions.includes(permission)).map(({ namespace }) => namespace);
  return roots.includes("") ? undefined : roots;
}

/** All that they may do in a namespace. */
export function permissionsIn(actor: Holder, namespace: string): Permission[] {
  return PERMISSIONS.filter(({ id, tenantWide }) => may(actor, id, tenantWide ? "" : namespace)).map(({ id }) => id);
}

/** The permissions of a grant that count where it is. */
export function effectOf({ namespace, permissions }: Grant): Permission[] {
  const counting = PERMISSIONS.filter(({ tenantWide }) => namespace === "" || !tenantWide);
  return counting.map(({ id }) => id).filter((id) => permissions.includes(id));
}

/** Nobody gives, or takes away, more than they hold. */
export function authorizeGranting(actor: Holder, grants: readonly Grant[]): void {
  for (const grant of grants) {
    const lacking = effectOf(grant).find((permission) => !may(actor, permission, grant.namespace));
    if (lacking) forbid(`that involves the permission ${lacking} ${inPlace(grant.namespace)}, which you lack yourself`);
  }
}

export function forbid(message: string): never {
  throw new ServiceError("FORBIDDEN", message);
}

function inPlace(namespace: string): string {
  return namespace ? `in ${namespace}` : "for the whole tenant";
}

import { didYouMean } from "@millrace/core";
import type { Member, StoredBinding, TenantData } from "@millrace/prisma";
import type { App } from "../app.ts";
import { change, type Recorder } from "../audit/change.ts";
import { badInput, conflict, notFound } from "../errors.ts";
import { checkNamespaceName } from "../namespaces/names.ts";
import { type Actor, effectOf, forbid, type Grant, may } from "./actor.ts";
import { ADMIN, BUILT_IN_ROLES, type Role } from "./permissions.ts";

const SERVICE_PREFIX = "service:";

export function serviceAccountEmail(tenant: string, name: string): string {
  return `${SERVICE_PREFIX}${tenant}/${name}`;
}

export function isServiceAccount({ email }: Pick<Member, "email">): boolean {
  return email.startsWith(SERVICE_PREFIX);
}

/** Everything about who may do what in one tenant. */
export class Directory {
  private constructor(
    readonly members: readonly Member[],
    readonly groups: readonly string[],
    readonly roles: readonly Role[],
    readonly bindings: readonly StoredBinding[],
  ) {}

  static async read({ members, groups, roles, bindings }: TenantData): Promise<Directory> {
    const allRoles = [...BUILT_IN_ROLES, ...(await roles.list())];
    return new Directory(await members.list(), await groups.list(), allRoles, await bindings.list());
  }

  /** For a change, under the tenant's lock. It refuses a caller who has lost anything while waiting for that. */
  static async readFor(data: TenantData, actor: Actor): Promise<Directory> {
    const directory = await Directory.read(data);
    const member = directory.members.find(({ id }) => id === actor.userId);
    const now = { grants: member ? directory.grantsOf(member) : [] };
    const isKept = (grant: Grant): boolean => effectOf(grant).every((one) => may(now, one, grant.namespace));
    return actor.grants.every(isKept) ? directory : forbid("your permissions have just changed. Try again.");
  }

  member(id: string): Member {
    return this.members.find((member) => member.id === id) ?? notFound(`member "${id}"`);
  }

  group(id: string): string {
    return this.groups.includes(id) ? id : notFound(`group "${id}"`);
  }

  role(id: string): Role {
    const ids = this.roles.map((role) => role.id);
    return this.roles[ids.indexOf(id)] ?? notFound(`role "${id}".${didYouMean(id, ids)}`);
  }

  /** Their own, and their groups'. */
  bindingsOf({ id, groups }: Member): StoredBinding[] {
    return this.bindings.filter(({ userId, groupId }) => userId === id || (groupId && groups.includes(groupId)));
  }

  grantOf({ roleId, namespace }: Pick<StoredBinding, "roleId" | "namespace">): Grant {
    return { namespace, permissions: this.role(roleId).permissions };
  }

  grantsOf(member: Member): Grant[] {
    return this.bindingsOf(member).map((binding) => this.grantOf(binding));
  }

  grantsOfGroup(id: string): Grant[] {
    return this.bindings.filter(({ groupId }) => groupId === id).map((binding) => this.grantOf(binding));
  }

  /** A service account does not count: nobody can sign in as one. */
  get hasAdmin(): boolean {
    const isAdmin = ({ roleId, namespace }: StoredBinding): boolean => roleId === ADMIN && namespace === "";
    return this.members.some((member) => !isServiceAccount(member) && this.bindingsOf(member).some(isAdmin));
  }
}

/** A change that is undone if it would leave the tenant with no admin. */
export function changeAccess<T>(
  app: App,
  actor: Actor,
  work: (directory: Directory, data: TenantData, record: Recorder) => Promise<T>,
): Promise<T> {
  return change(app, actor, async (data, record) => {
    const result = await work(await Directory.readFor(data, actor), data, record);
    if (!(await Directory.read(data)).hasAdmin)
      conflict("that would leave the tenant with no admin. Make another first.");
    return result;
  });
}

/** For the id of a tenant, a role, a group or a service account. */
export function checkId(what: string, id: string): string {
  if (/^[a-z0-9][a-z0-9_-]{0,99}$/.test(id)) return id;
  return badInput(`${what} must be up to 100 lower-case letters, digits, dashes and underscores`);
}

/** Where a binding applies: a namespace, which need not exist yet, or with none the whole tenant. */
export function checkPlace(namespace: string | undefined): string {
  if (namespace !== undefined) checkNamespaceName(namespace);
  return namespace ?? "";
}

import type { Invitation, Tenant, User } from "@millrace/prisma";
import { identify } from "../accounts/authenticate.ts";
import { lockUnchanged } from "../accounts/check-password.ts";
import { hashPassword } from "../accounts/passwords.ts";
import type { App } from "../app.ts";
import { change, recordForAccount } from "../audit/change.ts";
import { badInput, conflict, ServiceError } from "../errors.ts";
import { newId } from "../ids.ts";
import { effectOf, type Entrance, may, type Person } from "./actor.ts";
import { isSame } from "./bindings.ts";
import { Directory } from "./directory.ts";
import { hashSecret } from "./random-secrets.ts";

// Holding the link is the authority for these.

export interface OpenInvitation extends Invitation {
  readonly tenant: Tenant;
  /** If so, it is accepted with that account's password, or signed in as it. Otherwise a password is chosen. */
  readonly hasAccount: boolean;
}

export interface Acceptance {
  readonly token: string;
  readonly password?: string;
  /** Whoever is signed in. */
  readonly person?: Person;
}

export async function readInvitation(app: App, token: string): Promise<OpenInvitation> {
  const { links, tenants, accounts } = app.database;
  const invitation = (await links.invitation(hashSecret(token), app.now())) ?? spent();
  const tenant = (await tenants.find(invitation.tenantId)) ?? spent();
  return { ...invitation, tenant, hasAccount: (await accounts.byEmail(invitation.email)) !== undefined };
}

export async function acceptInvitation(app: App, entrance: Entrance, acceptance: Acceptance): Promise<OpenInvitation> {
  const invitation = await readInvitation(app, acceptance.token);
  const { id, tenantId: tenant, email, roleId, namespace } = invitation;
  const account = await app.database.accounts.byEmail(email);
  if (account) await checkOwner(app, entrance, email, acceptance);
  const user = account ?? (await newUser(app, invitation, acceptance.password));
  const userId = user.id;

  return change(app, { ...entrance, tenant, email }, async (data, record, stores) => {
    const [directory, now] = [await Directory.read(data), new Date(app.now())];
    if (!(await data.invitations.remove(id))) spent();
    checkInviter(directory, invitation);
    if (account) await lockUnchanged(stores, account);
    else if (!(await stores.accounts.create(user, now))) conflict("that account has just been made. Sign in to it.");
    else await recordForAccount(app, stores, { email, memberships: [] }, entrance, "account.create");
    await data.members.add(userId, now);
    const binding = { id: newId(), roleId, namespace, userId, groupId: null };
    if (!directory.bindings.some((other) => isSame(other, binding))) await data.bindings.create(binding);
    record("invitation.accept", email, { role: roleId, namespace: namespace || undefined });
    return { ...invitation, hasAccount: true };
  });
}

async function newUser(app: App, { email, mailed }: Invitation, password: string | undefined): Promise<User> {
  const passwordHash = await hashPassword(
    password ?? badInput("choose a password for the new account"),
    app.settings.passwordCost,
  );
  return { id: newId(), email, passwordHash, operator: false, verified: mailed };
}

/** The inviter may have seen the link, so it is never enough to get into an account that exists. */
async function checkOwner(app: App, entrance: Entrance, email: string, given: Acceptance): Promise<void> {
  const { password, person } = given;
  if (person?.email === email && !person.token) return;
  if (password === undefined) throw new ServiceError("UNAUTHENTICATED", `sign in as ${email}, or give its password`);
  await identify(app, { kind: "password", email, password }, entrance);
}

function checkInviter(directory: Directory, invitation: Invitation): void {
  const inviter = { grants: directory.grantsOf(directory.member(invitation.inviterId)) };
  const needed = ["access:write", ...effectOf(directory.grantOf(invitation))];
  if (!needed.every((permission) => may(inviter, permission, invitation.namespace)))
    conflict("whoever invited you may no longer give that role. Ask for a new invitation.");
}

function spent(): never {
  throw new ServiceError("NOT_FOUND", "this invitation has been used, withdrawn or has expired. Ask for a new one.");
}

import type { Account, Stores } from "@millrace/prisma";
import {
  type Actor,
  authorize,
  authorizeGranting,
  type Entrance,
  forbid,
  may,
  type Person,
  toGrant,
} from "../access/actor.ts";
import { isServiceAccount } from "../access/directory.ts";
import { hashSecret, newSecret } from "../access/random-secrets.ts";
import type { App } from "../app.ts";
import { recordForAccount } from "../audit/change.ts";
import { badInput, notFound, ServiceError } from "../errors.ts";
import { checkPassword, lockUnchanged } from "./check-password.ts";
import { checkEmail, normalizeEmail } from "./emails.ts";
import { linkTo, mailer } from "./mail.ts";
import { hashPassword } from "./passwords.ts";
import type { User } from "./sign-ins.ts";
import { networkOf, throttle } from "./throttle.ts";

const LIFE = { mailed: 60 * 60_000, copied: 24 * 60 * 60_000 };

/** The answer, and the time that it takes, are the same whether or not there is such an account. */
export async function requestPasswordReset(app: App, entrance: Entrance, written: string): Promise<boolean> {
  const [send, email] = [mailer(app), checkEmail(written)];
  await throttle(app, "resetFromAddress", networkOf(entrance));
  await throttle(app, "resetOfAccount", email);
  app.database
    .transaction(async (stores) => {
      const account = await stores.accounts.byEmail(email);
      if (account) await recordForAccount(app, stores, account, entrance, "password.requestReset");
      return account && newLink(app, stores, account, null);
    })
    .then(async (link) => {
      const text = `Choose a new password for Millrace:\n\n${link}\n\nThe link works once, for an hour. If you did not ask for it, ignore it.\n`;
      if (link) await send({ to: email, subject: "Reset your Millrace password", text });
    })
    .catch((error: unknown) => app.report("sending a password reset", error));
  return true;
}

export async function createPasswordReset(app: App, actor: Actor, written: string): Promise<string> {
  if (!actor.operator) authorize(actor, "access:write");
  // An API token acts in one tenant, and must not be a way to a password that acts in more.
  if (actor.token) forbid("an API token can't reset a password");
  return app.database.transaction(async (stores) => {
    const account = await stores.accounts.byEmail(normalizeEmail(written));
    const isHere = account?.memberships.some(({ tenantId }) => tenantId === actor.tenant);
    if (!account || !(isHere || actor.operator)) notFound(`member "${written}"`);
    if (isServiceAccount(account)) badInput("a service account has no password");
    await checkMaker(stores, actor.userId, account);
    await recordForAccount(app, stores, account, actor, "password.createReset");
    return newLink(app, stores, account, actor.userId);
  });
}

/** It ends all of the account's sign-ins. */
export async function resetPassword(app: App, entrance: Entrance, token: string, password: string): Promise<User> {
  const { userId, makerId } = (await app.database.links.reset(hashSecret(token), app.now())) ?? spent();
  const passwordHash = await hashPassword(password, app.settings.passwordCost);
  return app.database.transaction(async (stores) => {
    const account = await stores.accounts.locked(userId);
    if (!account || !(await stores.links.useReset(hashSecret(token)))) spent();
    if (makerId !== null) await checkMaker(stores, makerId, account);
    await stores.accounts.setPassword(account, { passwordHash, verified: makerId === null });
    await recordForAccount(app, stores, account, entrance, "password.reset");
    return account;
  });
}

/** It ends all of the account's sign-ins, the caller's too. */
export async function changePassword(app: App, person: Person, current: string, password: string): Promise<boolean> {
  const checked =
    (await checkPassword(app, person.email, current, person)) ?? badInput("the current password is wrong");
  const passwordHash = await hashPassword(password, app.settings.passwordCost);
  return app.database.transaction(async (stores) => {
    const account = await lockUnchanged(stores, checked);
    await stores.accounts.setPassword(account, { passwordHash, verified: account.verified });
    await recordForAccount(app, stores, account, person, "password.change");
    return true;
  });
}

/** Whoever is shown a link can become that person, so must already hold all that they do, when it is made and when it is used. */
async function checkMaker({ accounts }: Stores, makerId: string, account: Account): Promise<void> {
  const maker = await accounts.byId(makerId);
  if (maker?.operator) return;
  const [only, other] = account.memberships;
  if (!only || other || account.operator)
    forbid(
      "that account is used beyond one tenant. Its owner can ask for a link by mail, or the operator can make one.",
    );
  const holder = {
    grants: maker?.memberships.find(({ tenantId }) => tenantId === only.tenantId)?.grants.map(toGrant) ?? [],
  };
  if (!may(holder, "access:write")) forbid("whoever made this link may no longer reset passwords. Ask for a new one.");
  authorizeGranting(holder, only.grants.map(toGrant));
}

async function newLink(app: App, { links }: Stores, { id }: Account, makerId: string | null): Promise<string> {
  const [secret, expiresAt] = [newSecret("mrp"), new Date(app.now() + (makerId === null ? LIFE.mailed : LIFE.copied))];
  await links.putReset({ userId: id, secretHash: hashSecret(secret), makerId, expiresAt });
  return linkTo(app, "reset-password", secret);
}

function spent(): never {
  throw new ServiceError("NOT_FOUND", "this link has been used or has expired. Ask for a new one.");
}

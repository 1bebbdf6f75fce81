import type { User as StoredUser } from "@millrace/prisma";
import { type Actor, type Entrance, forbid, toGrant } from "../access/actor.ts";
import { ADMIN } from "../access/permissions.ts";
import { isSameSecret } from "../access/random-secrets.ts";
import type { App } from "../app.ts";
import { conflict, ServiceError } from "../errors.ts";
import { newId } from "../ids.ts";
import { found } from "../tenants/founding.ts";
import { checkEmail } from "./emails.ts";
import { hashPassword } from "./passwords.ts";
import type { User } from "./sign-ins.ts";

const FIRST_TENANT = { id: "main", name: "Main", trusted: true };

export const COMMAND_LINE: Entrance = { door: "cli", address: "" };

export async function isSetupRequired(app: App): Promise<boolean> {
  return !(await app.database.accounts.exist());
}

/** Creates the operator and the first tenant, which is trusted. It works once. */
export async function completeSetup(
  app: App,
  entrance: Entrance,
  token: string,
  written: string,
  password: string,
): Promise<User> {
  if (!(await isSetupRequired(app))) alreadySetUp();
  if (!isSameSecret(token, app.setupToken)) forbid("this is not the set-up link that the server printed");
  const email = checkEmail(written);
  const user = {
    id: newId(),
    email,
    passwordHash: await hashPassword(password, app.settings.passwordCost),
    operator: true,
    verified: true,
  };
  await createFirstAccount(app, user, entrance);
  return user;
}

/** Sets up a throw-away database for one local run. Nothing serves it, so nobody can sign in to it. */
export async function createLocalActor(app: App): Promise<Actor> {
  const [userId, email, tenant] = [newId(), "the command line", FIRST_TENANT.id];
  await createFirstAccount(app, { id: userId, email, passwordHash: "", operator: false, verified: true }, COMMAND_LINE);
  const grants = [toGrant({ roleId: ADMIN, namespace: "", permissions: null })];
  return { ...COMMAND_LINE, userId, email, operator: false, tenant, tenants: [tenant], grants };
}

/** Moves the actor of a local run to a tenant that is empty, for another run on the same database. */
export async function addLocalTenant(app: App, actor: Actor): Promise<Actor> {
  const id = `${FIRST_TENANT.id}-${actor.tenants.length + 1}`;
  await app.database.transaction((stores) => found(app, stores, { ...FIRST_TENANT, id }, actor));
  return { ...actor, tenant: id, tenants: [...actor.tenants, id] };
}

/** Of two that race, one makes the tenant. */
async function createFirstAccount(app: App, user: StoredUser, entrance: Entrance): Promise<void> {
  await app.database
    .transaction(async (stores) => {
      if (!(await stores.accounts.create(user, new Date(app.now())))) alreadySetUp();
      await found(app, stores, FIRST_TENANT, { ...entrance, userId: user.id, email: user.email });
    })
    .catch((error: unknown) => {
      if (error instanceof ServiceError) alreadySetUp();
      throw error;
    });
}

function alreadySetUp(): never {
  return conflict("this server is already set up. Sign in instead.");
}

import type { Tenant } from "@millrace/prisma";
import { type Entrance, forbid, type Person } from "../access/actor.ts";
import type { App } from "../app.ts";
import { recordForAccount } from "../audit/change.ts";
import { badInput, conflict } from "../errors.ts";
import { newId } from "../ids.ts";
import { found, newTenant } from "../tenants/founding.ts";
import { checkEmail } from "./emails.ts";
import { hashPassword } from "./passwords.ts";
import { isSetupRequired } from "./setup.ts";
import { networkOf, throttle } from "./throttle.ts";

export interface SignUpRequest {
  readonly tenantId: string;
  readonly tenantName: string;
  /** For a new account. Without them, the tenant is that of whoever is signed in. */
  readonly email?: string;
  readonly password?: string;
  readonly person?: Person;
}

/** Makes an untrusted tenant with the caller as its admin, if the operator allows that. */
export async function signUp(app: App, entrance: Entrance, request: SignUpRequest): Promise<Tenant> {
  if (!app.settings.signUp || (await isSetupRequired(app)))
    forbid("sign-up is off here. Ask an admin for an invitation.");
  const tenant = newTenant(request.tenantId, request.tenantName);
  await throttle(app, "signUp", networkOf(entrance));
  const { email: written, password, person } = request;
  if (written === undefined && person && !person.token)
    return app.database.transaction((stores) => found(app, stores, tenant, person));

  if (written === undefined || password === undefined) badInput("sign in first, or give an email and a password");
  const email = checkEmail(written);
  const user = {
    id: newId(),
    email,
    passwordHash: await hashPassword(password, app.settings.passwordCost),
    operator: false,
    verified: false,
  };
  return app.database.transaction(async (stores) => {
    if (!(await stores.accounts.create(user, new Date(app.now())))) conflict(`${email} has an account. Sign in first.`);
    await recordForAccount(app, stores, { email, memberships: [] }, entrance, "account.create");
    return found(app, stores, tenant, { ...entrance, email, userId: user.id });
  });
}

import type { Account, Stores } from "@millrace/prisma";
import type { Entrance } from "../access/actor.ts";
import type { App } from "../app.ts";
import { recordForAccount } from "../audit/change.ts";
import { ServiceError } from "../errors.ts";
import { normalizeEmail } from "./emails.ts";
import { matches } from "./passwords.ts";
import { type Attempt, checkThrottles, forgive, networkOf, throttle } from "./throttle.ts";

/** The account, if the password is its own. Wrong ones are counted, and go in the audit log. */
export async function checkPassword(
  app: App,
  written: string,
  password: string,
  entrance: Entrance,
): Promise<Account | undefined> {
  const [email, network] = [normalizeEmail(written), networkOf(entrance)];
  const attempts: Attempt[] = [
    ["guessAtAccountFromAddress", `${network} ${email}`],
    ["guessFromAddress", network],
    ["guessAtAccount", email],
  ];
  // Before anything that is remembered too, or a locked account would still tell a right guess from a wrong one.
  await checkThrottles(app, attempts);
  const account = await app.database.accounts.byEmail(email);

  async function check(): Promise<boolean> {
    for (const attempt of attempts) await throttle(app, ...attempt);
    if (await matches(password, account?.passwordHash, app.settings.passwordCost)) {
      for (const attempt of attempts) await forgive(app, attempt);
      return true;
    }
    // What was typed for an unknown email is not kept, because it may be a password.
    await recordForAccount(
      app,
      app.database,
      account ?? { email: "unknown", memberships: [] },
      entrance,
      "signIn.fail",
    );
    return false;
  }
  const given = [email, account?.passwordHash ?? "", password];
  return (await (app.passwords.find(given) ?? app.passwords.keep(given, check()))) ? account : undefined;
}

/** Locks an account whose password was checked before the transaction began, and refuses if it has changed since. */
export async function lockUnchanged({ accounts }: Stores, { id, passwordHash }: Account): Promise<Account> {
  const account = await accounts.locked(id);
  if (account?.passwordHash === passwordHash) return account;
  throw new ServiceError("UNAUTHENTICATED", "the password has just been changed");
}

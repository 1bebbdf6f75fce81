import type { Tally } from "@millrace/prisma";
import ipaddr from "ipaddr.js";
import type { Entrance } from "../access/actor.ts";
import { hashSecret } from "../access/random-secrets.ts";
import type { App } from "../app.ts";
import { overLimit } from "../errors.ts";

const PERIOD = 15 * 60_000;

/** How many of each are allowed in a period. The tightest for passwords is by address too, so that a stranger's guesses rarely lock the owner out. */
const ALLOWED = {
  guessAtAccountFromAddress: 10,
  guessAtAccount: 100,
  guessFromAddress: 100,
  resetOfAccount: 3,
  resetFromAddress: 20,
  signUp: 10,
  invitation: 100,
  slackLink: 10,
};

export type Attempt = readonly [kind: keyof typeof ALLOWED, subject: string];

/** Counts an attempt before it is made, so that many at once can't all slip in. */
export async function throttle(app: App, ...attempt: Attempt): Promise<void> {
  const tally = await app.database.tallies.add(keyOf(attempt), app.now(), PERIOD);
  if (tally.count > ALLOWED[attempt[0]]) refuse(app, tally);
}

/** Refuses as `throttle` would, and counts nothing. */
export async function checkThrottles(app: App, attempts: readonly Attempt[]): Promise<void> {
  const tallies = await app.database.tallies.read(attempts.map(keyOf), app.now());
  for (const attempt of attempts) {
    const tally = tallies.get(keyOf(attempt));
    if (tally && tally.count >= ALLOWED[attempt[0]]) refuse(app, tally);
  }
}

export function forgive(app: App, attempt: Attempt): Promise<void> {
  return app.database.tallies.subtract(keyOf(attempt));
}

/** One IPv6 host can usually take any address of its /64. */
export function networkOf({ address }: Entrance): string {
  return ipaddr.IPv6.isValid(address) ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join(":") : address;
}

/** Hashed, because what was typed for an email may be long, or a password. */
function keyOf([kind, subject]: Attempt): string {
  return `${kind} ${hashSecret(subject)}`;
}

function refuse(app: App, { expiresAt }: Tally): never {
  const minutes = Math.ceil((expiresAt.getTime() - app.now()) / 60_000);
  overLimit(`there have been too many attempts. Try again in ${minutes} min.`);
}

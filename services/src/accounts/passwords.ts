import { createHmac, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { LRUCache } from "lru-cache";
import { badInput } from "../errors.ts";

/** 64 MiB, twice over: one of the settings that OWASP gives as a minimum. A hash records its own, so they can rise. */
const COST = { N: 2 ** 16, r: 8, p: 2 };
export type PasswordCost = typeof COST;
const [MIN_LENGTH, MAX_LENGTH] = [8, 1024];

function derive(password: string, salt: string, cost: PasswordCost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { ...cost, maxmem: 256 * cost.N * cost.r };
    scrypt(password.normalize("NFKC"), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string, cost: PasswordCost = COST): Promise<string> {
  if (password.length < MIN_LENGTH || password.length > MAX_LENGTH) {
    badInput(`a password must have ${MIN_LENGTH} to ${MAX_LENGTH} characters`);
  }
  const salt = randomBytes(16).toString("base64url");
  const key = await derive(password, salt, cost);
  return ["scrypt", cost.N, cost.r, cost.p, salt, key.toString("base64url")].join("$");
}

/** With no hash it takes just as long to say no, so that the time does not tell which accounts exist. */
export async function matches(password: string, hash: string | undefined, cost: PasswordCost = COST): Promise<boolean> {
  if (password.length > MAX_LENGTH) return false;
  if (!hash) return derive(password, "", cost).then(() => false);
  const [, N, r, p, salt = "", expected = ""] = hash.split("$");
  const key = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(key, Buffer.from(expected, "base64url"));
}

/** HTTP Basic sends a password with every request, so one check serves all that send the same for a few minutes. */
export class RecentChecks {
  private readonly key = randomBytes(32);
  private readonly checks = new LRUCache<string, Promise<boolean>>({ max: 1000, ttl: 5 * 60_000 });

  /** Only a check that is under way or has said yes is kept. */
  find(given: readonly string[]): Promise<boolean> | undefined {
    return this.checks.get(this.nameOf(given));
  }

  async keep(given: readonly string[], check: Promise<boolean>): Promise<boolean> {
    const name = this.nameOf(given);
    this.checks.set(name, check);
    if (!(await check.catch(() => false))) this.checks.delete(name);
    return check;
  }

  private nameOf(given: readonly string[]): string {
    return createHmac("sha256", this.key).update(JSON.stringify(given)).digest("base64");
  }
}

import { createHash, randomBytes, timingSafeEqual } from "node:crypto";

/** The prefix lets people and secret scanners tell what they are looking at. */
export function newSecret(prefix: string): string {
  return `${prefix}_${randomBytes(32).toString("base64url")}`;
}

/** What is stored in a secret's place. It is 256 random bits, so a fast hash is enough. */
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("base64url");
}

/** How long it takes says nothing of a secret's length, or of how much of a guess was right. */
export function isSameSecret(one: string, other: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(one)), Buffer.from(hashSecret(other)));
}

import { createHmac } from "node:crypto";
import type { WebhookProperties } from "@millrace/core";
import { isSameSecret } from "../../access/random-secrets.ts";
import { ServiceError } from "../../errors.ts";
import type { WebhookRequest } from "./variables.ts";

/** Refuses a request unless it carries the HMAC of its body, byte for byte as that came. */
export function verifySignature(
  { header, algorithm, encoding, prefix = `${algorithm.toLowerCase()}=` }: NonNullable<WebhookProperties["hmac"]>,
  secret: string,
  { headers, body }: WebhookRequest,
): void {
  const given = headers.get(header.toLowerCase())?.[0];
  if (given === undefined) throw new ServiceError("UNAUTHENTICATED", `the request has no ${header} header`);
  const expected = createHmac(algorithm, secret)
    .update(body)
    .digest(encoding === "HEX" ? "hex" : "base64");
  const signature = given.slice(prefix.length);
  if (!given.startsWith(prefix) || !isSameSecret(expected, encoding === "HEX" ? signature.toLowerCase() : signature))
    throw new ServiceError("UNAUTHENTICATED", `the ${header} header is not the signature of this body`);
}

import { randomBytes } from "node:crypto";

/** The Content-Security-Policy of one response of the web app, with a nonce of its own. */
export function pagePolicy(): string {
  return [
    "default-src 'self'",
    // Not 'self': a flow chooses the body and the type of its webhook's answer, which comes from this origin too.
    `script-src 'nonce-${randomBytes(18).toString("base64")}' 'strict-dynamic'`,
    "worker-src 'self'",
    // Monaco writes style elements, and takes no nonce for them.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "form-action 'self'",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

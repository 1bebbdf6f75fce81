import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { createRequire } from "node:module";
import { type Credentials, isSameSecret, ServiceError } from "@millrace/services";
import { parse as parseCookies } from "cookie";
import type { Caller } from "../graphql/context.ts";
import { ADDRESS_HEADER, addressOf } from "./address.ts";

const SESSION_COOKIE = "millrace.session";

/** As much of next-auth as is used here. Its own types would bring in those of Next.js. */
interface SessionCodec {
  readonly decode: (sealed: { token: string; secret: string }) => Promise<Record<string, unknown> | null>;
}

export interface BrowserSettings {
  /** What next-auth encrypts its cookie with. */
  readonly sessionSecret: string;
  /** The address that browsers use, if a proxy hides it from us. */
  readonly publicUrl?: string;
  /** How many proxies stand before the server, each adding to X-Forwarded-For. */
  readonly trustedProxies?: number;
  /** What the web app's server sends, to show that it is the one calling. */
  readonly webAppKey?: string;
}

/** Who a request says that it is from. An Authorization header wins over a cookie, and `more` over the request's headers. */
export function callerOf(request: IncomingMessage, settings: BrowserSettings, more: IncomingHttpHeaders = {}): Caller {
  const headers = { ...request.headers, ...more };
  const { "x-tenant": tenant, "x-millrace-key": key, [ADDRESS_HEADER]: passedOn } = headers;
  const isWebApp = typeof key === "string" && settings.webAppKey !== undefined && isSameSecret(key, settings.webAppKey);
  return {
    tenant: typeof tenant === "string" && tenant !== "" ? tenant : undefined,
    credentials: async () =>
      headers.authorization ? fromHeader(headers.authorization) : fromCookie(headers, settings),
    entrance: {
      door: isWebApp ? "web" : doorOf(headers),
      address: isWebApp && typeof passedOn === "string" ? passedOn : addressOf(request, settings.trustedProxies),
    },
    isWebApp,
  };
}

/** It is the caller's own word, so it is recorded and never trusted. */
function doorOf({
  authorization,
  cookie,
  origin,
  "user-agent": agent,
}: IncomingHttpHeaders): Caller["entrance"]["door"] {
  if (!authorization && (cookie || origin)) return "web";
  return agent === "millrace-cli" ? "cli" : "api";
}

function fromHeader(header: string): Credentials {
  const [, scheme = "", value = ""] = /^(\S+) +(\S+)$/.exec(header.trim()) ?? [];
  if (scheme.toLowerCase() === "bearer") return { kind: "token", secret: value };
  const [email = "", ...password] = Buffer.from(value, "base64").toString().split(":");
  if (scheme.toLowerCase() === "basic") return { kind: "password", email, password: password.join(":") };
  throw new ServiceError("UNAUTHENTICATED", 'the Authorization header must be "Bearer TOKEN" or HTTP Basic');
}

async function fromCookie(headers: IncomingHttpHeaders, settings: BrowserSettings): Promise<Credentials | undefined> {
  const token = parseCookies(headers.cookie ?? "")[SESSION_COOKIE];
  if (!token) return undefined;
  // A browser sends the cookie whichever page asks, and on a WebSocket no CORS rule stands in the way.
  if (!isOwnOrigin(headers, settings))
    throw new ServiceError("FORBIDDEN", "a page on another site can't use your sign-in");
  const { decode } = createRequire(import.meta.url)("next-auth/jwt") as SessionCodec;
  const claims = await decode({ token, secret: settings.sessionSecret }).catch(() => null);
  return typeof claims?.signIn === "string" ? { kind: "signIn", secret: claims.signIn } : undefined;
}

function isOwnOrigin(headers: IncomingHttpHeaders, { publicUrl }: BrowserSettings): boolean {
  const { origin, host, "sec-fetch-site": site = "none" } = headers;
  // A link that is followed has no Origin.
  if (origin === undefined) return site === "same-origin" || site === "none";
  if (publicUrl !== undefined && origin === new URL(publicUrl).origin) return true;
  return URL.canParse(origin) && new URL(origin).host === host;
}

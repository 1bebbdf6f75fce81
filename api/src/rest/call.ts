import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import { describeLimit } from "@millrace/core";
import { type Actor, type App, ServiceError } from "@millrace/services";
import type { z } from "zod";
import { type Context, createContext } from "../graphql/context.ts";
import { type BrowserSettings, callerOf } from "../http/caller.ts";
import { closeSignal, readBytes } from "../http/messages.ts";

/** One request to a REST route. */
export interface Call {
  readonly app: App;
  readonly browser: BrowserSettings;
  readonly request: IncomingMessage;
  /** If the path names one. */
  readonly tenant?: string;
  /** What stands in the path for each `{name}` of the route's pattern, in order. */
  readonly path: readonly string[];
  readonly query: URLSearchParams;
}

/** A refusal whose status code no service's has. */
export class RestError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

const contexts = new WeakMap<IncomingMessage, Context>();

/** One for each request, so that it counts once against the quota. */
export function contextOf({ app, browser, request, tenant }: Call): Context {
  let context = contexts.get(request);
  if (!context) {
    const caller = callerOf(request, browser, tenant === undefined ? {} : { "x-tenant": tenant });
    contexts.set(request, (context = createContext(app, caller, () => closeSignal(request))));
  }
  return context;
}

/** A cookie does not count, because any page can have a browser post a form. */
export async function actorOf(call: Call): Promise<Actor> {
  const { request, tenant } = call;
  if (!request.headers.authorization) {
    const message = "send an Authorization header, with a Bearer token or HTTP Basic";
    // A Basic challenge would make a browser remember the password, and send it like a cookie.
    throw new RestError(401, message, { "www-authenticate": "Bearer" });
  }
  const actor = await contextOf(call).actor();
  if (tenant === undefined || tenant === actor.tenant) return actor;
  throw new ServiceError("NOT_FOUND", `there is no tenant "${tenant}" that you are a member of`);
}

export async function bodyOf(call: Call): Promise<Buffer> {
  const body = await readBytes(call.request, call.app.settings.limits.requestBytes);
  if (!body) throw tooLarge(call);
  return body;
}

export async function textOf(call: Call): Promise<string> {
  if (/^multipart\//i.test(call.request.headers["content-type"] ?? ""))
    throw new RestError(415, "send the text itself as the body, and not in a form");
  const body = await bodyOf(call);
  if (!isUtf8(body)) throw new RestError(422, "the body must be text in UTF-8");
  return body.toString();
}

/** `example` shows the caller what the schema asks for. */
export async function jsonOf<T>(call: Call, schema: z.ZodType<T>, example: string, ifEmpty?: T): Promise<T> {
  const text = await textOf(call);
  if (text === "" && ifEmpty !== undefined) return ifEmpty;
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw new RestError(422, `the body must be JSON such as ${example}`);
  }
}

export function tooLarge({ app }: Call): RestError {
  const message = `the request is too large: ${describeLimit(app.settings.limits, "requestBytes")}`;
  return new RestError(413, message, { connection: "close" });
}

/** The list of values under each name. */
export function toLists(pairs: Iterable<readonly [string, string]>): Map<string, string[]> {
  const lists = new Map<string, string[]>();
  for (const [name, value] of pairs) if (!lists.get(name)?.push(value)) lists.set(name, [value]);
  return lists;
}

import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { parseExactly } from "@millrace/api/exact-json";
import type { Diagnostic } from "@millrace/core";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";

const SILENCE_SECONDS = 120;

const CODES = new Map([
  [400, "BAD_USER_INPUT"],
  [401, "UNAUTHENTICATED"],
  [403, "FORBIDDEN"],
  [404, "NOT_FOUND"],
  [409, "CONFLICT"],
  [413, "LIMIT_EXCEEDED"],
  [429, "LIMIT_EXCEEDED"],
  [502, "UNREACHABLE"],
  [503, "UNREACHABLE"],
  [504, "UNREACHABLE"],
]);

export interface Target {
  /** An origin. */
  readonly url: string;
  readonly authorization: string;
  readonly tenant?: string;
}

export interface Request {
  readonly method: string;
  readonly path: string;
  readonly headers?: Readonly<Record<string, string | number>>;
  readonly body?: string | AsyncIterable<Uint8Array>;
}

export interface ApiError {
  readonly message: string;
  readonly extensions?: { readonly code?: string; readonly diagnostics?: readonly Diagnostic[] };
}

export function headersOf({ authorization, tenant }: Target): Record<string, string> {
  if (/[^ -~]/.test(authorization + (tenant ?? "")))
    throw new CommandFailure("the token or the tenant has a character that neither can have", EXIT.invalid);
  return { authorization, "user-agent": "millrace-cli", ...(tenant !== undefined && { "x-tenant": tenant }) };
}

/** Follows no redirect, which could take the token elsewhere. A failure of the body's source is thrown as it is. */
export function send(target: Target, { method, path, headers, body }: Request): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const open = target.url.startsWith("https:") ? secureRequest : plainRequest;
    const options = { method, path, headers: { ...headersOf(target), ...headers }, timeout: SILENCE_SECONDS * 1000 };
    const request = open(target.url, options, resolve);
    request.on("timeout", () => request.destroy(new Error(`it was silent for ${SILENCE_SECONDS} seconds`)));
    request.on("error", (error) => reject(error instanceof CommandFailure ? error : unreachable(target, error)));
    if (typeof body !== "object") return void request.end(body);
    const source = Readable.from(body, { objectMode: false }).on("error", (error) => {
      reject(error);
      request.destroy();
    });
    source.pipe(request).on("close", () => source.destroy());
    // A refusal may come before all is sent, and then the rest is not wanted.
    request.on("response", (response) => response.on("end", () => request.writableEnded || request.destroy()));
  });
}

/** The JSON of a good answer. Any other is thrown. */
export async function readAnswer(target: Target, response: IncomingMessage): Promise<object> {
  const { statusCode: status = 0, headers } = response;
  const body = await text(response).catch((error: unknown) => {
    throw unreachable(target, error);
  });
  const answer: { errors?: readonly ApiError[]; message?: unknown } | undefined = parseObject(body);
  if (answer?.errors?.[0]) throw refusalOf(answer.errors[0]);
  if (answer && status < 300) return answer;
  if (typeof answer?.message === "string") throw CommandFailure.of(CODES.get(status) ?? "FAILED", answer.message);
  const finding = headers.location
    ? `redirects to ${headers.location}. Give the address of the server itself.`
    : `answered with status ${status}, and not as Millrace does`;
  throw new CommandFailure(`${target.url} ${finding}`, status === 413 ? EXIT.failed : EXIT.unreachable);
}

export function refusalOf({ message, extensions }: ApiError): CommandFailure {
  return CommandFailure.of(extensions?.code ?? "FAILED", message, extensions?.diagnostics);
}

export function unreachable({ url }: Target, error: unknown): CommandFailure {
  return new CommandFailure(`can't reach ${url}: ${reasonOf(error)}`, EXIT.unreachable);
}

function parseObject(body: string): object | undefined {
  try {
    const value = parseExactly(body);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

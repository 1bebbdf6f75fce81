import type { HttpClient } from "@millrace/core";
import type { Logger, LogLevel, WebClientOptions } from "@slack/web-api";
import { readWhole } from "../files/byte-streams.ts";
import { withTimeLimit } from "../waiting.ts";
import { SlackFailure } from "./failure.ts";

/** The way to Slack. */
export interface SlackGateway {
  /** The operator's setting. */
  readonly apiUrl: string;
  readonly http: HttpClient;
  /** Cuts off whatever is under way. */
  readonly signal?: AbortSignal;
}

export const CALL_TIME = 10_000;
const MAX_RESPONSE_BYTES = 2 ** 20;
const HOOK_ORIGINS = ["https://hooks.slack.com", "https://hooks.slack-gov.com"];

const ignore = (): void => undefined;

/** The SDK would write to the console, and what it writes may quote a request. */
export const SILENT: Logger = {
  ...{ debug: ignore, info: ignore, warn: ignore, error: ignore, setLevel: ignore, setName: ignore },
  getLevel: () => "error" as LogLevel,
};

/** The SDK never waits or tries again by itself: what has to be tried again is kept in the database. */
export function clientOptions(gateway: SlackGateway): WebClientOptions {
  return {
    slackApiUrl: gateway.apiUrl,
    retryConfig: { retries: 0 },
    rejectRateLimitedCalls: true,
    // None of our calls uploads a file, so the body is always text.
    fetch: (url, init) => post(gateway, String(url), init?.headers ?? {}, init?.body as string),
  };
}

/** Whoever knows the signing secret can name any address in a callback. */
export function isResponseUrl(apiUrl: string, url: string): boolean {
  return URL.canParse(url) && [...HOOK_ORIGINS, new URL(apiUrl).origin].includes(new URL(url).origin);
}

/** Sends a message to the `response_url` of a callback. */
export async function respond(gateway: SlackGateway, url: string, message: object): Promise<void> {
  if (!isResponseUrl(gateway.apiUrl, url)) throw new SlackFailure("invalid_response_url");
  const headers = { "content-type": "application/json; charset=utf-8" };
  const response = await post(gateway, url, headers, JSON.stringify(message)).catch(ignore);
  if (!response?.ok) throw new SlackFailure("unreachable");
}

function post(
  { http, signal }: SlackGateway,
  url: string,
  headers: Record<string, string>,
  body: string,
): Promise<Response> {
  return withTimeLimit(CALL_TIME, signal, async (limited) => {
    limited.throwIfAborted();
    const request = { url, method: "POST", headers: Object.entries(headers), body, followRedirects: false };
    const response = await http.request({ ...request, label: "the call to Slack", signal: limited });
    const bytes = await readWhole(response.body, MAX_RESPONSE_BYTES, () => new SlackFailure("unreachable"));
    const fields = Array.from(response.headers, ([name, values]): [string, string] => [name, values.join(", ")]);
    return new Response(bytes.length > 0 ? bytes : null, { status: response.status, headers: fields });
  });
}

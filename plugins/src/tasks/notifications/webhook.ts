import {
  type Abilities,
  cutQuote,
  duration,
  formatDuration,
  type HttpResponse,
  ignored,
  JsonError,
  parseJson,
  refused,
  TaskFailure,
} from "@millrace/core";
import { z } from "zod";
import { parseUrl, withDefaults } from "../../http/hops.ts";
import { pause } from "../../waiting.ts";
import { readText } from "../http/send.ts";

export const MAX_TRIES = 4;
export const MAX_WAIT_MS = 60_000;
const READ_BYTES = 8000;
const QUOTED_CHARACTERS = 500;
/** A Teams connector answers 200 whatever became of the message, and tells of a failure in the body. */
const TEAMS_FAILURE = /Microsoft Teams endpoint returned HTTP error (\d{3})/;

export const webhookProperties = z.strictObject({
  url: z.string().min(1).describe("The webhook's address. Whoever has it can post, so keep it in a secret."),
  options: z
    .strictObject({
      headers: z.record(z.string(), z.string()).default({}).describe("More headers for the request."),
      connectTimeout: duration.optional().describe("The longest wait for a connection. PT30S by default."),
      readIdleTimeout: duration.optional().describe("The longest silence from the server. PT5M by default."),
      readTimeout: duration.optional().describe("The same as `readIdleTimeout`, and takes its place."),
      connectionPoolIdleTimeout: ignored("connections are shared"),
      maxContentLength: ignored("only the start of the answer is read"),
      defaultCharset: ignored("JSON is sent as UTF-8"),
      proxy: refused("tasks connect directly, so that each address can be checked"),
    })
    .optional()
    .describe("Headers and timeouts."),
});

/** A payload is sent as it was written, once it is known to be JSON. */
export function checkedPayload(payload: string): string {
  try {
    parseJson(payload);
    return payload;
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw new TaskFailure(
      `"payload" is not JSON: ${error.message}. Put in a value that may hold quotes or line breaks as {{ value | toJson }}`,
    );
  }
}

/** Posts JSON, and tries again while the service asks for that. No message shows more of the address than its host. */
export async function postToWebhook(
  { url: address, options }: z.output<typeof webhookProperties>,
  body: string,
  { http, signal, log, now }: Abilities,
): Promise<Record<string, never>> {
  const url = parseUrl(address);
  const label = `the webhook at ${url.host}`;
  const headers = Object.entries(options?.headers ?? {}).map(([name, value]) => [name, value.trim()] as const);
  for (let tries = 1; ; tries++) {
    const response = await http.request({
      ...{ url: url.href, method: "POST", label, body, signal },
      headers: withDefaults(headers, [["content-type", "application/json; charset=utf-8"]]),
      // Most redirects turn a POST into a GET, which would succeed and post nothing.
      followRedirects: false,
      connectTimeout: options?.connectTimeout,
      idleTimeout: options?.readTimeout ?? options?.readIdleTimeout,
    });
    // The status is the news, even if the body then breaks off.
    const { text } = await readText(response, READ_BYTES).catch(() => ({ text: "" }));
    signal.throwIfAborted();
    const status = Number(TEAMS_FAILURE.exec(text)?.[1] ?? response.status);
    if (status >= 200 && status < 300) return {};

    const answer = `${label} answered ${status}`;
    if (status !== 429) throw new TaskFailure(answer + quote(text, url));
    if (tries === MAX_TRIES) throw new TaskFailure(`${answer} to each of ${MAX_TRIES} tries${quote(text, url)}`);
    const wait = retryAfter(response, now()) ?? 1000 * 2 ** (tries - 1);
    if (wait > MAX_WAIT_MS)
      throw new TaskFailure(`${answer} and asks for a wait of ${formatDuration(wait)}. To wait so long, use "retry"`);
    log("WARN", `The webhook is limiting its rate. Trying again in ${formatDuration(wait)}.`);
    await pause(wait, signal);
  }
}

/** In milliseconds. The header has seconds or a date. */
function retryAfter({ headers }: HttpResponse, now: number): number | undefined {
  const text = headers.get("retry-after")?.[0]?.trim() ?? "";
  const wait = /^\d+(\.\d+)?$/.test(text) ? Math.ceil(Number(text) * 1000) : Date.parse(text) - now;
  return Number.isFinite(wait) ? Math.max(0, wait) : undefined;
}

/** The start of an answer. An error page often repeats the address, or the token in it. */
function quote(text: string, { pathname, search, searchParams }: URL): string {
  const parts = [
    pathname + search,
    pathname,
    ...pathname.split("/"),
    ...search.split(/[=&]/),
    ...searchParams.values(),
  ];
  const shown = parts
    .filter((part) => part.length >= 8)
    .reduce((rest, part) => rest.replaceAll(part, "[address]"), text.trim());
  return shown && `: ${shown.length > QUOTED_CHARACTERS ? cutQuote(shown.slice(0, QUOTED_CHARACTERS)) : shown}`;
}

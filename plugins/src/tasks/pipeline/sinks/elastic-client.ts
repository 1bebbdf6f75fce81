import { type HttpClient, type HttpRequest, type HttpResponse, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { isUnreachable } from "../../../http/network-failure.ts";
import { quoted } from "../quoted.ts";
import { reasonOf } from "../runtime/course.ts";
import { endpointOf } from "../s3/access.ts";
import type { RecordFailure } from "../stage.ts";

/** In milliseconds. The server waits a minute for a shard before it says so, and a stage may take two. */
const SILENCE = 90_000;
const MAX_ANSWER_BYTES = 64 * 1024 * 1024;
const MAX_QUOTE = 500;
/** No record would fare better, so these fail the task and leave the records with their source. */
const ABOUT_THE_INDEX = /^(invalid_index_name|index_closed)_exception|^[^:]*: only write ops with an op_type of create/;

export const elasticAccess = z.strictObject({
  addr: z.string().min(1).describe("The server, such as https://search.example.com:9200."),
  topics: z
    .string()
    .regex(/^(?!\.\.?$)[^\s,]+$/, "must be the name of one index. For several, use a sink for each.")
    .describe("The index, alias or data stream to write to."),
  user: z.string().optional().describe("The user name."),
  password: z.string().optional().describe("The user's password."),
  apiKey: z.string().optional().describe("An encoded API key, in place of a user and a password."),
  ssl: z
    .strictObject({
      caCertificate: z
        .string()
        .regex(/-----BEGIN CERTIFICATE-----/, "must be a certificate in PEM")
        .optional()
        .describe("The certificate, in PEM, of the authority to trust in place of the usual ones."),
      insecureTrustAllCertificates: z.boolean().optional().describe("Accept any certificate, so anyone can listen in."),
    })
    .optional()
    .describe("Which certificates to accept."),
});
type Access = z.output<typeof elasticAccess>;

const cause = z.object({ type: z.string().optional(), reason: z.string().nullish() });
const fault = cause.extend({ caused_by: cause.optional() });
const item = z.object({ status: z.int(), error: fault.optional() });
const bulkAnswer = z.object({ items: z.array(z.union([z.object({ index: item }), z.object({ create: item })])) });

/** Nothing for a document that is stored. */
export type Verdict = RecordFailure | undefined;

/** The `_bulk` API of one index. */
export class ElasticClient {
  private readonly request: Omit<HttpRequest, "signal">;

  constructor(
    access: Access,
    private readonly http: HttpClient,
  ) {
    const url = urlOf(access);
    if (access.ssl && !url.startsWith("https:"))
      throw new TaskFailure('"ssl" needs an "addr" that starts with https://');
    this.request = {
      ...{ url, method: "POST", followRedirects: false, idleTimeout: SILENCE },
      headers: [["content-type", "application/x-ndjson"], ...signIn(access)],
      trustsAnyCertificate: access.ssl?.insecureTrustAllCertificates,
      caCertificate: access.ssl?.caCertificate,
    };
  }

  /** One verdict for each action. It throws for what is no fault of the records and will not pass. */
  async send(actions: readonly string[], signal: AbortSignal): Promise<Verdict[]> {
    const all = (error: string, ack: boolean): Verdict[] => new Array<Verdict>(actions.length).fill({ error, ack });
    let status: number, text: string;
    try {
      const response = await this.http.request({ ...this.request, body: actions.join(""), signal });
      [status, text] = [response.status, await textOf(response)];
    } catch (error) {
      if (isUnreachable(error)) return all(reasonOf(error), false);
      throw error;
    }
    if (status === 413 && actions.length > 1) {
      const half = actions.length >> 1;
      return [...(await this.send(actions.slice(0, half), signal)), ...(await this.send(actions.slice(half), signal))];
    }
    if (status === 413) return all("the record is larger than Elasticsearch takes (http.max_content_length)", true);

    const answer = parsed(text);
    if (status !== 200) {
      const { data } = z.object({ error: fault }).safeParse(answer);
      const error = `Elasticsearch answered ${status}: ${data ? describe(data.error) : quoted(text.trim(), MAX_QUOTE)}`;
      if (isPassing(status)) return all(error, false);
      throw new TaskFailure(status === 401 ? `${error}. Check "user" and "password", or "apiKey"` : error);
    }
    const items = bulkAnswer.safeParse(answer).data?.items;
    if (items?.length !== actions.length)
      throw new TaskFailure(
        `the server did not answer as Elasticsearch does. Check "addr": ${quoted(text, MAX_QUOTE)}`,
      );
    // A document that was to be created and is already there was written by an earlier delivery.
    return items.map((one) =>
      "index" in one ? verdictOf(one.index) : one.create.status === 409 ? undefined : verdictOf(one.create),
    );
  }
}

const isPassing = (status: number): boolean => status === 408 || status === 429 || status >= 500;

function verdictOf({ status, error: fault = {} }: z.output<typeof item>): Verdict {
  if (status >= 200 && status < 300) return undefined;
  const reason = describe(fault);
  const error = `Elasticsearch answered ${status}: ${reason}`;
  if ([401, 403, 404].includes(status) || ABOUT_THE_INDEX.test(reason)) throw new TaskFailure(error);
  return { error, ack: !isPassing(status) && status !== 409 };
}

function describe({ type = "error", reason, caused_by }: z.output<typeof fault>): string {
  return `${type}: ${reason ?? "no reason given"}${caused_by?.reason ? ` (${caused_by.reason})` : ""}`;
}

function urlOf({ addr, topics }: Access): string {
  const endpoint = endpointOf(addr.trim());
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || addr.includes(","))
    throw new TaskFailure('"addr" must be one server, as host:port or https://host:port, without a user or a password');
  const path = `${url.pathname.replace(/\/$/, "")}/${encodeURIComponent(topics)}`;
  return `${url.origin}${path}/_bulk?filter_path=error,items.*.status,items.*.error`;
}

function signIn({ user, password, apiKey }: Access): [string, string][] {
  if (apiKey !== undefined) {
    if ((user ?? password) !== undefined) throw new TaskFailure('set either "apiKey", or "user" and "password"');
    if (!/^[\w+/=-]+$/.test(apiKey.trim())) throw new TaskFailure('"apiKey" must be the "encoded" value of an API key');
    return [["authorization", `ApiKey ${apiKey.trim()}`]];
  }
  if ((user ?? password) === undefined) return [];
  if (!user || !password)
    throw new TaskFailure('signing in needs both "user" and "password", and neither may be empty');
  return [["authorization", `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`]];
}

async function textOf({ body }: HttpResponse): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body) {
    if ((bytes += chunk.length) > MAX_ANSWER_BYTES)
      throw new TaskFailure('the server\'s answer is over 64 MiB. Set a smaller "bulk.flush.size"');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

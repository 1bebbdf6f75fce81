import { Readable } from "node:stream";
import { type HttpClient, type HttpRequest, type HttpResponse, TaskFailure } from "@millrace/core";
import type { Dispatcher } from "undici";
import { type AddressOptions, type AddressRule, ruleFor } from "./address-rule.ts";
import { Connections } from "./connections.ts";
import { decompress } from "./decompress.ts";
import { answerDigest } from "./digest.ts";
import { describeHop, firstHop, type Hop, nextHop } from "./hops.ts";
import { networkFailure } from "./network-failure.ts";
import { unlessAborted } from "./unless-aborted.ts";

const MAX_REDIRECTS = 20;
const CONNECT_TIMEOUT_MS = 30_000;
const IDLE_TIMEOUT_MS = 300_000;

export function createHttpClient(options: AddressOptions): HttpClient & { close(): Promise<void> } {
  return new GuardedHttpClient(ruleFor(options));
}

/** Follows redirects and undoes compression. When a request's signal is aborted, it throws the signal's reason. */
export class GuardedHttpClient implements HttpClient {
  private readonly connections: Connections;

  constructor(rule: AddressRule) {
    this.connections = new Connections(rule);
  }

  async request(request: HttpRequest): Promise<HttpResponse> {
    const first = firstHop(request);
    let hop = first;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const { statusCode: status, headers: fields, body } = await this.logIn(hop, first, request);
      const headers = new Map(Object.entries(fields).map(([name, value = []]) => [name, [value].flat()]));
      let next: Hop | undefined;
      try {
        next = request.followRedirects ? nextHop(hop, status, headers.get("location")?.[0]) : undefined;
      } catch (error) {
        body.destroy();
        throw error;
      }
      if (!next) {
        const decoded = decompress(body, headers.get("content-encoding")?.[0]);
        return { url: hop.url.href, status, headers, body: readBody(decoded, hop, request.signal) };
      }
      body.destroy();
      hop = next;
    }
    throw new TaskFailure(`${describeHop(first)} redirected more than ${MAX_REDIRECTS} times`);
  }

  close(): Promise<void> {
    return this.connections.close();
  }

  /** Sends the request, and sends it once more if it is met with a challenge that it can answer. */
  private async logIn(hop: Hop, first: Hop, request: HttpRequest): Promise<Dispatcher.ResponseData> {
    const response = await this.send(hop, request);
    if (response.statusCode !== 401 || !request.digest || hop.url.origin !== first.url.origin) return response;
    const answer = answerDigest([response.headers["www-authenticate"] ?? []].flat(), hop, request.digest);
    if (!answer) return response;
    response.body.destroy();
    const others = hop.headers.filter(([name]) => name.toLowerCase() !== "authorization");
    return this.send({ ...hop, headers: [...others, ["authorization", answer]] }, request);
  }

  private async send(hop: Hop, request: HttpRequest): Promise<Dispatcher.ResponseData> {
    const { signal, connectTimeout: timeout = CONNECT_TIMEOUT_MS, idleTimeout = IDLE_TIMEOUT_MS } = request;
    const { trustsAnyCertificate, caCertificate, proxy } = request;
    const route = { timeout, trustsAnyCertificate: trustsAnyCertificate || undefined, caCertificate, proxy };
    signal.throwIfAborted();
    const options: Dispatcher.RequestOptions = {
      origin: hop.url.origin,
      path: hop.url.pathname + hop.url.search,
      method: hop.method,
      ...payloadOf(hop),
      headersTimeout: idleTimeout,
      bodyTimeout: idleTimeout,
      signal,
    };
    try {
      // undici looks at the signal only once it has a connection, which can take until the connect timeout.
      const response = await unlessAborted(this.connections.request(options, route), signal);
      // A failure that comes before the body is read must wait for its reader.
      response.body.on("error", () => undefined);
      return response;
    } catch (error) {
      signal.throwIfAborted();
      throw networkFailure(hop, error);
    }
  }
}

function payloadOf({ headers, body }: Hop): Pick<Dispatcher.RequestOptions, "headers" | "body"> {
  if (typeof body !== "object" || body instanceof Uint8Array) return { headers: headers.flat(), body };
  const others = headers.filter(([name]) => name.toLowerCase() !== "content-length");
  return {
    headers: [...others.flat(), "content-length", String(body.size)],
    body: Readable.from(body.open(), { objectMode: false }),
  };
}

async function* readBody(body: Readable, hop: Hop, signal: AbortSignal): AsyncIterable<Uint8Array> {
  try {
    yield* body as AsyncIterable<Uint8Array>;
  } catch (error) {
    signal.throwIfAborted();
    throw networkFailure(hop, error);
  }
}

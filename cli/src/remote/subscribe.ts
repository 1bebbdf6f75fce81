import { createClient, type SubscribePayload } from "graphql-ws";
import WebSocket from "ws";
import { CommandFailure } from "../failure.ts";
import { type ApiError, headersOf, refusalOf, type Target, unreachable } from "./http.ts";

/** The server pings every 15 seconds, so a longer silence means that the connection is lost. */
const SILENCE_TIME = 45_000;

/** One subscription, on a socket of its own. */
export async function* subscribe<Result>(
  target: Target,
  payload: SubscribePayload,
  signal?: AbortSignal,
): AsyncGenerator<Result> {
  if (signal?.aborted) return;
  const headers = headersOf(target);
  class Socket extends WebSocket {
    constructor(url: string, protocol: string) {
      super(url, protocol, { headers });
      const silence = setTimeout(() => this.terminate(), SILENCE_TIME).unref();
      const heard = (): void => void silence.refresh();
      this.on("ping", heard)
        .on("message", heard)
        .on("close", () => clearTimeout(silence));
    }
  }
  const client = createClient({
    url: `ws${target.url.slice("http".length)}/graphql`,
    webSocketImpl: Socket,
    retryAttempts: 0,
  });
  const results = client.iterate<Result>(payload);
  const stop = (): void => void results.return?.();
  signal?.addEventListener("abort", stop);
  try {
    for await (const { data, errors } of results) {
      if (errors?.[0]) throw refusalOf(errors[0]);
      if (data) yield data;
    }
  } catch (error) {
    if (error instanceof CommandFailure) throw error;
    if (Array.isArray(error)) throw refusalOf(error[0] as ApiError);
    // It is one of the socket's events, and not an Error.
    const { error: cause, reason } = error as { error?: Error; reason?: string };
    throw unreachable(target, cause ?? new Error(reason || "the connection was broken"));
  } finally {
    signal?.removeEventListener("abort", stop);
    // It rejects if the socket never opened, which has been told already.
    void Promise.resolve(client.dispose()).catch(() => undefined);
  }
}

import { pipeline } from "node:stream/promises";
import { printJson, toData } from "@millrace/core";
import { type Actor, getExecution } from "@millrace/services";
import { stream } from "../graphql/stream.ts";
import { INERT } from "../http/messages.ts";
import { type Call, contextOf } from "./call.ts";
import type { Answer, Streamed } from "./router.ts";

/** Proxies close a connection that says nothing for a minute or so. */
const KEEP_ALIVE_TIME = 15_000;

export interface ServerEvent {
  readonly id: "progress" | "end";
  readonly data: unknown;
}

/** With no spaces, which flows that search the text rely on. */
export function json(value: unknown, status = 200): Answer {
  return { status, body: printJson(toData(value)) };
}

/** The first chunk is read before the head is sent, so a refusal still gets its own status. */
export function chunked(headers: Readonly<Record<string, string>>, chunks: AsyncGenerator<string>): Streamed {
  return async (response) => {
    const first = await chunks.next();
    response.writeHead(200, { ...headers, ...INERT });
    if (!first.done) response.write(first.value);
    await pipeline(chunks, response);
  };
}

/** A list of any length, of which one batch at a time is in memory. */
export function jsonList<T>(batches: AsyncIterable<readonly T[]>, shape: (item: T) => unknown): Streamed {
  async function* chunks(): AsyncGenerator<string> {
    let opening = "[";
    for await (const batch of batches) {
      if (batch.length === 0) continue;
      yield opening + batch.map((item) => printJson(toData(shape(item)))).join(",");
      opening = ",";
    }
    yield opening === "[" ? "[]" : "]";
  }
  return chunked({ "content-type": "application/json; charset=utf-8" }, chunks());
}

export async function* keeping<T>(
  batches: AsyncIterable<readonly T[]>,
  isWanted: (item: T) => boolean,
): AsyncGenerator<readonly T[]> {
  for await (const batch of batches) yield batch.filter(isWanted);
}

/** Server-sent events about an execution. As with a subscription, losing access to it ends them. */
export function events(
  call: Call,
  executionId: string,
  open: (actor: Actor, signal: AbortSignal) => AsyncGenerator<readonly ServerEvent[]>,
): Streamed {
  return async (response) => {
    const context = contextOf(call);
    await getExecution(call.app, await context.actor(), executionId);
    const batches = await stream(context, executionId, open);
    if (response.destroyed) return;
    response.once("close", () => void batches.return?.().catch(() => undefined));
    response.writeHead(200, {
      "content-type": "text/event-stream; charset=utf-8",
      "x-accel-buffering": "no",
      ...INERT,
    });
    response.flushHeaders();
    const keepAlive = setInterval(() => response.write(":\n\n"), KEEP_ALIVE_TIME);
    await pipeline(async function* (): AsyncGenerator<string> {
      try {
        for await (const batch of batches)
          yield batch.map(({ id, data }) => `id: ${id}\ndata: ${printJson(toData(data))}\n\n`).join("");
      } finally {
        clearInterval(keepAlive);
      }
    }, response).finally(() => clearInterval(keepAlive));
  };
}

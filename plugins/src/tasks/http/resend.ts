import { type Abilities, delayAfter, formatDuration, type HttpResponse, TaskFailure } from "@millrace/core";
import { LONGEST_TIMER, pause } from "../../waiting.ts";
import type { HttpOptions } from "./properties.ts";

export interface Resending extends Pick<Abilities, "signal">, Partial<Pick<Abilities, "log">> {
  /** In upper case. */
  readonly method: string;
  /** A status code that succeeds is never a reason to ask again. */
  readonly isAllowed: (status: number) => boolean;
}

/** Sends a request as often as `options.retry` says, and gives the last response or failure. */
export async function resending(
  send: () => Promise<HttpResponse>,
  options: HttpOptions,
  { method, isAllowed, signal, log }: Resending,
): Promise<HttpResponse> {
  const { retry, retryOnStatusCodes, retryOnStatusCodesByMethod, retryableTransportFailureMethods } = options;
  if (!retry) return send();
  const isThis = (name: string): boolean => name.toUpperCase() === method;
  const named = Object.entries(retryOnStatusCodesByMethod).find(([name]) => isThis(name))?.[1];
  const codes = named ?? (["GET", "HEAD"].includes(method) ? retryOnStatusCodes : []);
  const deadline = performance.now() + (retry.maxDuration ?? Infinity);
  for (let made = 1; ; made++) {
    const delay = made < (retry.maxAttempts ?? Infinity) ? delayAfter(retry, made, Math.random) : undefined;
    const wait = Math.min(Math.round(delay ?? 0), LONGEST_TIMER);
    const isLast = (): boolean => delay === undefined || performance.now() + wait >= deadline;
    let reason: string;
    try {
      const response = await send();
      if (isLast() || isAllowed(response.status) || !codes.includes(response.status)) return response;
      reason = `The server answered ${response.status}`;
      await discard(response);
    } catch (error) {
      if (!(error instanceof TaskFailure) || isLast() || !retryableTransportFailureMethods.some(isThis)) throw error;
      reason = error.message;
    }
    log?.("INFO", `${reason}. Sending the request again in ${formatDuration(wait)}.`);
    await pause(wait, signal);
  }
}

/** Only a reader that has begun frees the connection. */
async function discard({ body }: HttpResponse): Promise<void> {
  const chunks = body[Symbol.asyncIterator]();
  await chunks.next().catch(() => undefined);
  await chunks.return?.();
}

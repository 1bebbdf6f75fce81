import { addAbortSignal } from "node:stream";
import { TaskFailure } from "@millrace/core";
import type { WebSocket } from "ws";
import { ApiFailure, type PodApi, refusalIn, statusIn } from "./api.ts";

/** Each message starts with the number of its channel. */
const CHANNEL = { stdin: 0, stdout: 1, stderr: 2, status: 3 };
const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
const HANDSHAKE_TIMEOUT_MS = 60_000;
const PING_MS = 20_000;

export interface Exec {
  readonly pod: string;
  readonly container: string;
  readonly argv: readonly string[];
  /** This version of the protocol can't end the input, so the command must know how much to read. */
  readonly input?: AsyncIterable<Uint8Array>;
  /** It may be silent for long, and the end of its input closes the connection. */
  readonly isLive?: boolean;
  readonly signal: AbortSignal;
}

/** Runs a command in a pod, and yields its output as it is asked for. It fails unless the command succeeds. */
export async function* exec(api: PodApi, command: Exec): AsyncGenerator<Buffer> {
  const { pod, container, argv, input, isLive, signal } = command;
  const { WebSocket, createWebSocketStream } = await import("ws");
  const query = new URLSearchParams({ container, stdin: String(input !== undefined), stdout: "true", stderr: "true" });
  for (const word of argv) query.append("command", word);
  const { url, ...options } = await api.target(`/${pod}/exec?${query.toString()}`);
  const limits = { maxPayload: MAX_MESSAGE_BYTES, handshakeTimeout: HANDSHAKE_TIMEOUT_MS, perMessageDeflate: false };
  const socket = new WebSocket(url.replace(/^http/i, "ws"), "v4.channel.k8s.io", { ...options, ...limits });
  const messages = addAbortSignal(signal, createWebSocketStream(socket, { readableObjectMode: true }));
  socket.once(
    "unexpected-response",
    (_, response) => void refusalIn(response).then((error) => messages.destroy(error)),
  );
  const hangUp = (): void => void (isLive && socket.close());
  if (input)
    socket.once("open", () => void send(socket, input).then(hangUp, (error: Error) => messages.destroy(error)));
  if (isLive) socket.once("open", () => keepAlive(socket));
  const work = isLive ? "relaying the channel" : "moving files";

  let complaint = "";
  try {
    for await (const message of messages as AsyncIterable<Buffer>) {
      const [channel, bytes] = [message[0], message.subarray(1)];
      if (bytes.length === 0) continue;
      if (channel === CHANNEL.stdout) yield bytes;
      else if (channel === CHANNEL.stderr) complaint = (complaint + bytes.toString()).slice(-1000);
      else if (channel === CHANNEL.status) {
        const status = statusIn(bytes.toString());
        if (status.isSuccess) return;
        throw new TaskFailure(`${work} failed in the container ${container}: ${complaint.trim() || status.message}`);
      }
    }
  } catch (error) {
    throw error instanceof TaskFailure ? error : api.failure(error);
  }
  throw new ApiFailure(`the connection to the container ${container} ended while ${work}`);
}

/** A load balancer drops a connection that is silent. */
function keepAlive(socket: WebSocket): void {
  const timer = setInterval(() => socket.ping(), PING_MS).unref();
  socket.once("close", () => clearInterval(timer));
}

async function send(socket: WebSocket, input: AsyncIterable<Uint8Array>): Promise<void> {
  for await (const chunk of input) {
    const message = Buffer.concat([Buffer.of(CHANNEL.stdin), chunk]);
    // If the command has ended early, its own words say more than the failure to send.
    if (await new Promise((resolve) => socket.send(message, resolve))) return;
  }
}

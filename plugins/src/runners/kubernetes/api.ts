import { once } from "node:events";
import { type Agent, type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { TaskFailure, type TcpClient } from "@millrace/core";
import type { z } from "zod";
import { readWhole } from "../../files/byte-streams.ts";
import { AddressRefusal } from "../../http/guard.ts";
import { type GuardedAgents, guardedAgents } from "../../http/guarded-agents.ts";
import { networkReason } from "../../http/network-failure.ts";
import { withTimeLimit } from "../../waiting.ts";
import type { Cluster } from "./cluster.ts";

const MAX_ANSWER_BYTES = 8 * 1024 * 1024;
const ANSWER_TIMEOUT_MS = 60_000;
const KEEP_ALIVE_MS = 30_000;

export class ApiFailure extends TaskFailure {
  constructor(
    message: string,
    /** Absent if there was no answer. */
    readonly status?: number,
    /** The address or the certificate was refused. */
    private readonly isLasting = false,
  ) {
    super(message);
  }

  /** Whether the same request may do better in a moment. */
  get isPassing(): boolean {
    if (this.isLasting) return false;
    return this.status === undefined || this.status === 429 || this.status >= 500;
  }
}

export interface ApiRequest {
  readonly method?: "GET" | "POST" | "DELETE";
  /** What follows `pods` in the address. */
  readonly path: string;
  readonly body?: string;
  readonly signal?: AbortSignal;
}

/** The pods of one namespace. Every connection obeys the address guard, and no redirect is followed. */
export class PodApi {
  private readonly agents: GuardedAgents;

  constructor(
    private readonly cluster: Cluster,
    readonly namespace: string,
    tcp: TcpClient,
  ) {
    if (!/^[a-z\d]([a-z\d-]*[a-z\d])?$/.test(namespace)) {
      throw new TaskFailure(`"${namespace}" is not a Kubernetes namespace, which has small letters, digits and dashes`);
    }
    this.agents = guardedAgents(tcp, cluster.tls);
  }

  async target(path: string): Promise<{ url: string; agent: Agent; headers: Record<string, string> }> {
    const { url } = this.cluster;
    const authorization = await this.cluster.authorization();
    return {
      url: `${url}/api/v1/namespaces/${this.namespace}/pods${path}`,
      agent: /^https:/i.test(url) ? this.agents.httpsAgent : this.agents.httpAgent,
      headers: authorization === undefined ? {} : { authorization },
    };
  }

  /** The answer as it arrives, if it is a success. */
  async open({ method = "GET", path, body, signal }: ApiRequest): Promise<IncomingMessage> {
    const { url, agent, headers } = await this.target(path);
    if (body !== undefined) headers["content-type"] = "application/json";
    const send = agent === this.agents.httpsAgent ? secureRequest : plainRequest;
    try {
      const request = send(url, { method, agent, headers, signal }).on("error", () => undefined);
      // A load balancer drops the connection of a quiet log without a word, and its reader would wait for ever.
      request.setSocketKeepAlive(true, KEEP_ALIVE_MS);
      const [response] = (await once(request.end(body), "response")) as [IncomingMessage];
      if ((response.statusCode ?? 0) < 300) return response;
      throw await refusalIn(response);
    } catch (error) {
      throw this.failure(error);
    }
  }

  async json<T>(request: ApiRequest, schema: z.ZodType<T>): Promise<T> {
    const text = await withTimeLimit(ANSWER_TIMEOUT_MS, request.signal, async (signal) =>
      textOf(await this.open({ ...request, signal })),
    ).catch((error: unknown) => {
      throw this.failure(error);
    });
    const { success, data } = schema.safeParse(parse(text));
    if (success) return data;
    throw new TaskFailure(`${this.cluster.url} does not answer as Kubernetes does. Check the masterUrl`);
  }

  failure(error: unknown): TaskFailure {
    if (error instanceof ApiFailure) return error;
    const { cause, code = "" } = error as NodeJS.ErrnoException;
    const isLasting = cause instanceof AddressRefusal || /CERT|SIGNATURE/.test(code);
    const message = `the request to Kubernetes at ${this.cluster.url} failed: ${networkReason(error)}`;
    return new ApiFailure(message, undefined, isLasting);
  }

  close(): void {
    this.agents.close();
  }
}

export async function refusalIn(response: IncomingMessage): Promise<ApiFailure> {
  const { statusCode, statusMessage } = response;
  const { message } = statusIn(await textOf(response).catch(() => ""));
  return new ApiFailure(`Kubernetes answered ${statusCode}: ${message ?? statusMessage}`, statusCode);
}

/** Reads the `Status` object by which Kubernetes reports an outcome. */
export function statusIn(text: string): { isSuccess: boolean; message?: string } {
  const { status, message } = (parse(text) ?? {}) as Record<string, unknown>;
  return { isSuccess: status === "Success", message: typeof message === "string" ? message : undefined };
}

async function textOf(response: AsyncIterable<Buffer>): Promise<string> {
  return String(await readWhole(response, MAX_ANSWER_BYTES, () => new Error("its answer is too large")));
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

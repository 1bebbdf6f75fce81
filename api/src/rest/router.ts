import type { ServerResponse } from "node:http";
import { type Actor, asRefusal } from "@millrace/services";
import { INERT, statusOf } from "../http/messages.ts";
import { pathOf } from "../http/server.ts";
import { actorOf, type Call, RestError } from "./call.ts";
import { choose, type Match } from "./matching.ts";
import { refuseOthers } from "./parameters.ts";

export const REST_PATH = "/api/v1/";

export interface Answer {
  readonly status: number;
  /** By lower-case name. */
  readonly headers?: Readonly<Record<string, string>>;
  /** JSON, unless the headers say otherwise. */
  readonly body?: string;
}

/** An answer that is written bit by bit. Until it has sent the head, it may still throw a refusal. */
export type Streamed = (response: ServerResponse) => Promise<void>;

export interface RestRoute {
  readonly methods: readonly string[];
  /** What follows `/api/v1/` and the tenant, which may be left out. `{name}` stands for one segment. */
  readonly pattern: string;
  readonly answer: (call: Call) => Promise<Answer | Streamed>;
}

type Arrival = Pick<Call, "app" | "browser" | "request">;

/** A route for a member of the tenant, which refuses any query parameter but those named. */
export function memberRoute(
  method: string,
  pattern: string,
  parameters: readonly string[],
  answer: (call: Call, actor: Actor) => Promise<Answer | Streamed> | Streamed,
): RestRoute {
  return {
    methods: [method],
    pattern,
    async answer(call) {
      const actor = await actorOf(call);
      refuseOthers(call.query, parameters);
      return answer(call, actor);
    },
  };
}

export async function route(routes: readonly RestRoute[], arrival: Arrival, response: ServerResponse): Promise<void> {
  const { app, request } = arrival;
  let match: Match | undefined;
  try {
    match = choose(routes, request.method ?? "", pathOf(request).slice(REST_PATH.length));
    const query = new URLSearchParams(request.url?.slice(pathOf(request).length));
    const answer = await match.route.answer({ ...arrival, ...match, query });
    if (typeof answer === "function") await answer(response);
    else send(response, answer);
  } catch (error) {
    const refusal = refusalOf(error);
    // The path itself may hold a webhook's key.
    if (!refusal && !request.socket.destroyed) app.report(`answering ${REST_PATH}${match?.route.pattern}`, error);
    // A broken connection is the only way left to say that the answer is not whole.
    if (response.headersSent) response.destroy();
    else send(response, refusal ?? failure(500, "something went wrong in the server. Its log has the details."));
  }
}

function refusalOf(error: unknown): Answer | undefined {
  if (error instanceof RestError) return { ...failure(error.status, error.message), headers: error.headers };
  const refusal = asRefusal(error);
  // Kestra's code for input that it can read and does not accept.
  return refusal && failure(refusal.code === "BAD_USER_INPUT" ? 422 : statusOf(refusal), refusal.message);
}

function failure(status: number, message: string): Answer {
  return { status, body: JSON.stringify({ message }) };
}

function send(response: ServerResponse, { status, headers = {}, body }: Answer): void {
  const type = (headers["content-type"] ?? "application/json").replace(/\s*;.*/, "").toLowerCase();
  // XML can hold a page.
  const disposition = type.endsWith("xml") && { "content-disposition": "attachment" };
  const content = body !== undefined && { "content-type": `${type}; charset=utf-8`, ...disposition };
  response.writeHead(status, { ...headers, ...content, ...INERT }).end(body);
}

import type { IncomingMessage, ServerResponse } from "node:http";
import { type Actor, type App, asRefusal, badInput } from "@millrace/services";
import { createContext } from "../graphql/context.ts";
import { type BrowserSettings, callerOf } from "./caller.ts";
import { closeSignal, sendJson, sendRefusal } from "./messages.ts";
import type { Route } from "./server.ts";

const LABEL = "label.";

export interface Exchange {
  readonly actor: Actor;
  readonly query: URLSearchParams;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

/** A route for a signed-in caller. Its address may name the `tenant`, because a link has no headers. */
export function linkedRoute(
  app: App,
  browser: BrowserSettings,
  method: string,
  path: string,
  answer: (exchange: Exchange) => Promise<void>,
): Route {
  return {
    path,
    async handle(request, response) {
      if (request.method !== method)
        return sendJson(response.setHeader("allow", method), 405, { message: `this address takes only ${method}` });
      const query = new URL(request.url ?? "", "http://host").searchParams;
      const tenant = query.get("tenant");
      const caller = callerOf(request, browser, tenant ? { "x-tenant": tenant } : {});
      try {
        const actor = await createContext(app, caller, () => closeSignal(request)).actor();
        await answer({ actor, query, request, response });
      } catch (error) {
        const refusal = asRefusal(error);
        if (!refusal || response.headersSent) throw error;
        sendRefusal(response, refusal);
      }
    },
  };
}

export function required(query: URLSearchParams, name: string): string {
  const value = query.get(name);
  if (!value) badInput(`the address needs the parameter "${name}"`);
  return value;
}

export function wholeNumberIn(query: URLSearchParams, name: string): number | undefined {
  const value = query.get(name);
  if (value !== null && !/^\d{1,9}$/.test(value)) badInput(`"${name}" must be a whole number`);
  return value === null ? undefined : Number(value);
}

/** The parameters of the form `label.KEY=VALUE`. */
export function labelParameters(query: URLSearchParams): Map<string, string> {
  const labels = [...query].filter(([name]) => name.startsWith(LABEL));
  return new Map(labels.map(([name, value]) => [name.slice(LABEL.length), value]));
}

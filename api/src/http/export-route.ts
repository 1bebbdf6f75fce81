import { pipeline } from "node:stream/promises";
import { type Actor, type App, ServiceError } from "@millrace/services";
import type { BrowserSettings } from "./caller.ts";
import { linkedRoute } from "./linked-route.ts";
import type { Route } from "./server.ts";

export interface Export {
  readonly name: string;
  readonly type: string;
  readonly body: AsyncIterable<string | Uint8Array>;
}

/** Streams a file. `open` refuses before anything is sent. */
export function exportRoute(
  app: App,
  browser: BrowserSettings,
  path: string,
  open: (actor: Actor, query: URLSearchParams) => Export | Promise<Export>,
): Route {
  return linkedRoute(app, browser, "GET", path, async ({ actor, query, request, response }) => {
    if (/%00/.test(request.url ?? ""))
      throw new ServiceError("BAD_USER_INPUT", "a search can't contain a NUL character");
    const { name, type, body } = await open(actor, query);
    response.writeHead(200, {
      "content-type": type,
      "content-disposition": `attachment; filename="${name}"`,
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
    });
    await pipeline(body, response);
  });
}

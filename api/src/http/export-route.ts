import { pipeline } from "node:stream/promises";
import { type Actor, type App, badInput } from "@millrace/services";
import type { BrowserSettings } from "./caller.ts";
import { linkedRoute } from "./linked-route.ts";
import { INERT } from "./messages.ts";
import type { Route } from "./server.ts";

export interface Export {
  readonly name: string;
  readonly type: string;
  readonly body: AsyncIterable<string | Uint8Array>;
}

/** Streams a file. `open` refuses before anything is sent. PostgreSQL takes no NUL, so only `anyText` may hold one. */
export function exportRoute(
  app: App,
  browser: BrowserSettings,
  path: string,
  open: (actor: Actor, query: URLSearchParams) => Export | Promise<Export>,
  anyText: readonly string[] = [],
): Route {
  return linkedRoute(app, browser, "GET", path, async ({ actor, query, response }) => {
    if ([...query].some(([name, value]) => !anyText.includes(name) && (name + value).includes("\0")))
      badInput("an id or a search can't contain a NUL character");
    const { name, type, body } = await open(actor, query);
    response.writeHead(200, {
      ...INERT,
      "content-type": type,
      "content-disposition": `attachment; filename="${name}"`,
      "cross-origin-resource-policy": "same-origin",
    });
    await pipeline(body, response);
  });
}

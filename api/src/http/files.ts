import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { type OpenFile, TaskFailure } from "@millrace/core";
import {
  type Actor,
  type App,
  openFile,
  ServiceError,
  type Upload,
  uploadFile,
  writeNamespaceFile,
} from "@millrace/services";
import { slowBody } from "./body-time.ts";
import type { BrowserSettings } from "./caller.ts";
import { type Exchange, linkedRoute, required, wholeNumberIn } from "./linked-route.ts";
import { INERT, sendJson } from "./messages.ts";
import type { Route } from "./server.ts";

const DOWNLOAD_PATH = "/files/download";

/** It names the tenant, because a link has no headers. */
export function downloadUrl({ tenant }: Actor, uri: string, version?: number): string {
  const query = new URLSearchParams({ uri, tenant, ...(version !== undefined && { version: String(version) }) });
  return `${DOWNLOAD_PATH}?${query.toString()}`;
}

/** Uploads are PUT, which no form can send and no other site may, so a cookie is safe on them. */
export function fileRoutes(app: App, browser: BrowserSettings): Route[] {
  const route = (method: string, path: string, answer: (exchange: Exchange) => Promise<void>): Route =>
    linkedRoute(app, browser, method, path, answer);
  return [
    route("PUT", "/files/uploads", async ({ actor, query, request, response }) => {
      const named = { namespace: required(query, "namespace"), name: required(query, "name") };
      sendJson(response, 201, await uploadFile(app, actor, { ...named, ...uploadOf(request) }));
    }),
    route("PUT", "/files/namespace", async ({ actor, query, request, response }) => {
      const named = { namespace: required(query, "namespace"), path: required(query, "path") };
      const upload = { ...named, ...uploadOf(request), baseVersion: wholeNumberIn(query, "baseVersion") };
      const { path, version, size } = await writeNamespaceFile(app, actor, upload);
      sendJson(response, 200, { path, version, size });
    }),
    route("GET", DOWNLOAD_PATH, async ({ actor, query, response }) =>
      sendFile(response, await openFile(app, actor, required(query, "uri"), wholeNumberIn(query, "version"))),
    ),
  ];
}

function uploadOf(request: IncomingMessage): Upload {
  return { body: slowBody(request), size: Number(request.headers["content-length"] ?? 0) };
}

export async function sendFile(response: ServerResponse, { name, size, body }: OpenFile): Promise<void> {
  const chunks = body[Symbol.asyncIterator]();
  try {
    // Read before the head is sent, while it can still say that the content is missing.
    let next = await chunks.next();
    const encoded = encodeURIComponent(name).replace(/['()*]/g, (one) => `%${one.charCodeAt(0).toString(16)}`);
    response.writeHead(200, {
      ...INERT,
      "content-type": "application/octet-stream",
      "content-length": size,
      "content-disposition": `attachment; filename="${name.replace(/[^\w .-]/g, "_")}"; filename*=UTF-8''${encoded}`,
      "cross-origin-resource-policy": "same-origin",
    });
    await pipeline(async function* (): AsyncGenerator<Uint8Array> {
      for (; !next.done; next = await chunks.next()) yield next.value;
    }, response);
  } catch (error) {
    throw error instanceof TaskFailure ? new ServiceError("NOT_FOUND", error.message) : error;
  } finally {
    await chunks.return?.();
  }
}

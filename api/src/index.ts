import type { App } from "@millrace/services";
import { auditExportRoute } from "./http/audit-export.ts";
import { executionExportRoute } from "./http/execution-export.ts";
import { flowExportRoute } from "./http/flow-export.ts";
import type { BrowserSettings } from "./http/caller.ts";
import { fileRoutes } from "./http/files.ts";
import { GraphqlEndpoint } from "./http/graphql-endpoint.ts";
import { GraphqlSocket } from "./http/graphql-socket.ts";
import { healthRoute, type Readiness } from "./http/health.ts";
import { logDownloadRoute } from "./http/log-download.ts";
import { metricsRoute } from "./http/metrics.ts";
import type { Route } from "./http/server.ts";
import { slackCallbacksRoute } from "./http/slack-callbacks.ts";
import { restRoute } from "./rest/index.ts";

export { ADDRESS_HEADER, addressOf } from "./http/address.ts";
export { type Handler, HttpServer, type Route } from "./http/server.ts";

export interface Api {
  readonly routes: readonly Route[];
  stop(): Promise<void>;
}

/** What every role serves. */
export async function monitoringRoutes(app: App, readiness: Readiness, metricsToken?: string): Promise<Route[]> {
  const health = healthRoute(app, readiness);
  return [health, { ...health, path: "/health/ready" }, await metricsRoute(app, metricsToken)];
}

export async function startApi(app: App, browser: BrowserSettings): Promise<Api> {
  const [endpoint, socket] = [new GraphqlEndpoint(app, browser), new GraphqlSocket(app, browser)];
  await endpoint.start();
  return {
    routes: [
      { path: "/graphql", handle: endpoint.handle.bind(endpoint), upgrade: socket.upgrade.bind(socket) },
      auditExportRoute(app, browser),
      executionExportRoute(app, browser),
      flowExportRoute(app, browser),
      ...fileRoutes(app, browser),
      logDownloadRoute(app, browser),
      slackCallbacksRoute(app),
      restRoute(app, browser),
    ],
    async stop() {
      socket.stop();
      await endpoint.stop();
    },
  };
}

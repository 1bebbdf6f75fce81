import type { App } from "@millrace/services";
import type { BrowserSettings } from "../http/caller.ts";
import type { Route } from "../http/server.ts";
import { executionRoutes } from "./executions/index.ts";
import { flowRoutes } from "./flows/index.ts";
import { keyValueRoutes } from "./key-values.ts";
import { logRoutes } from "./logs.ts";
import { namespaceFileRoutes } from "./namespace-files.ts";
import { REST_PATH, type RestRoute, route } from "./router.ts";
import { testRoutes } from "./tests/index.ts";

export const REST_ROUTES: readonly RestRoute[] = [
  ...flowRoutes,
  ...executionRoutes,
  ...logRoutes,
  ...keyValueRoutes,
  ...namespaceFileRoutes,
  ...testRoutes,
];

/** The part of Kestra's REST API that Millrace has. */
export function restRoute(app: App, browser: BrowserSettings): Route {
  return {
    path: REST_PATH,
    isPrefix: true,
    handle: (request, response) => route(REST_ROUTES, { app, browser, request }, response),
  };
}

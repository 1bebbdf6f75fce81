import { readRoutes } from "./read.ts";
import { searchRoutes } from "./search.ts";
import { startRoute } from "./start.ts";
import { steerRoutes } from "./steer.ts";
import { webhookRoute } from "./webhook.ts";

export const executionRoutes = [webhookRoute, startRoute, ...searchRoutes, ...readRoutes, ...steerRoutes];

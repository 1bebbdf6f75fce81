import { runRoutes } from "./run.ts";
import { suiteRoutes } from "./suites.ts";

export const testRoutes = [...suiteRoutes, ...runRoutes];

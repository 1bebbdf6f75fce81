import { readRoutes } from "./read.ts";
import { writeRoutes } from "./write.ts";

export const flowRoutes = [...readRoutes, ...writeRoutes];

import { shippedPath } from "./shipped-files.ts";

/** The Python side of a `map` stage. */
export const MAP_PACKAGE = shippedPath("python/millrace_map");

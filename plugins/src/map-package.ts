import { fileURLToPath } from "node:url";

/** The Python side of a `map` stage. Its path holds both from plugins/src and from the bundle in cli/dist. */
export const MAP_PACKAGE = fileURLToPath(new URL("../../plugins/python/millrace_map", import.meta.url));

import { fileURLToPath } from "node:url";

/** The folder of the program that runs DuckDB. Its path holds both from plugins/src and from the bundle in cli/dist. */
export const DUCKDB_PROGRAM = fileURLToPath(new URL("../../plugins/duckdb", import.meta.url));

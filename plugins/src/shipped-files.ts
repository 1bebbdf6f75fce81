import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

/**
 * The path of what is in `plugins/` and ships unbundled, such as `python/kestra.py`. It holds both from here and from
 * the bundle in cli/dist, so this file must stay at this depth.
 */
export function shippedPath(relative: string): string {
  return fileURLToPath(new URL(`../../plugins/${relative}`, import.meta.url));
}

export function readShipped(relative: string): Promise<string> {
  return readFile(shippedPath(relative), "utf8");
}

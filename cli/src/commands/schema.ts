import { flowJsonSchema } from "@millrace/core";
import { loadCatalog } from "../plugins/load-catalog.ts";
import { readSettings } from "../settings.ts";
import { type Terminal, warn } from "../terminal/output.ts";

export async function schema({ env, stdout, stderr }: Terminal): Promise<void> {
  const catalog = await loadCatalog(readSettings((message) => warn(message, stderr), env));
  stdout.json(JSON.stringify(flowJsonSchema(catalog), null, 2));
}

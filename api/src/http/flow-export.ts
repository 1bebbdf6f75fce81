import { type App, exportFlows } from "@millrace/services";
import type { BrowserSettings } from "./caller.ts";
import { exportRoute } from "./export-route.ts";
import { labelParameters } from "./linked-route.ts";
import type { Route } from "./server.ts";

/**
 * Flows' sources as a zip, with a folder for each namespace. It takes `namespace`, `search`, `disabled` and `label.KEY`,
 * or `flow` many times.
 */
export function flowExportRoute(app: App, browser: BrowserSettings): Route {
  return exportRoute(app, browser, "/exports/flows", async (actor, query) => {
    const { namespace, search, disabled } = Object.fromEntries(query);
    const labels = labelParameters(query);
    const filter = {
      namespace,
      search,
      disabled: disabled ? disabled === "true" : undefined,
      labels: labels.size > 0 ? labels : undefined,
    };
    const pages = await exportFlows(app, actor, query.getAll("flow"), filter);
    const zip = new (await import("yazl")).default.ZipFile();
    for await (const page of pages)
      for (const { namespace, flowId, source, savedAt } of page)
        zip.addBuffer(Buffer.from(source), `${namespace}/${flowId}.yaml`, { mtime: savedAt, compress: false });
    zip.end();
    return { name: "flows.zip", type: "application/zip", body: zip.outputStream };
  });
}

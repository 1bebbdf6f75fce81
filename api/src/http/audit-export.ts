import { type App, type AuditEntry, badInput, exportAuditLog } from "@millrace/services";
import type { BrowserSettings } from "./caller.ts";
import { CSV_TYPE, csvHeader, csvLine } from "./csv.ts";
import { exportRoute } from "./export-route.ts";
import type { Route } from "./server.ts";

const COLUMNS = ["number", "at", "actor", "door", "address", "action", "target", "details", "hash"] as const;

const FORMATS = new Map([
  ["jsonl", { type: "application/x-ndjson", header: "", line: (entry: AuditEntry) => JSON.stringify(entry) }],
  ["csv", { type: CSV_TYPE, header: csvHeader(COLUMNS), line: (entry: AuditEntry) => csvLine(cellsOf(entry)) }],
]);

/** The audit log as a file. It takes the fields of `AuditFilter`, and `format`. */
export function auditExportRoute(app: App, browser: BrowserSettings): Route {
  return exportRoute(app, browser, "/audit/export", async (reader, query) => {
    const { format = "jsonl", instance, search, actor, action, door, from, to } = Object.fromEntries(query);
    const filter = { search, actor, action, door, from, to, instance: instance === "true" };
    const entries = await exportAuditLog(app, reader, filter);
    const chosen = FORMATS.get(format);
    if (!chosen) badInput('"format" must be jsonl or csv');
    const { type, header, line } = chosen;
    async function* body(): AsyncGenerator<string> {
      yield header;
      for await (const entry of entries) yield `${line(entry)}\n`;
    }
    return { name: `audit.${format}`, type, body: body() };
  });
}

function cellsOf(entry: AuditEntry): string[] {
  return COLUMNS.map((column) => (column === "at" ? entry.at.toISOString() : String(entry[column])));
}

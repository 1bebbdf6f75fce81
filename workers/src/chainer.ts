import { type App, chainAuditLogs } from "@millrace/services";
import { type BackgroundLoop, inBackground, rest } from "./background-loop.ts";

/** An event goes no longer than this before the chain protects it. */
const PAUSE = 5000;

export function startChainer(app: App): BackgroundLoop {
  return inBackground(async (signal) => {
    while (!signal.aborted) {
      await chainAuditLogs(app).catch((error: unknown) => app.report("chaining the audit log", error));
      await rest(PAUSE, signal);
    }
  });
}

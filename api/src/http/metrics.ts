import { DEFAULT_GROUP } from "@millrace/core";
import { type App, isSameSecret } from "@millrace/services";
import { sendJson } from "./messages.ts";
import { ifPrompt } from "./patience.ts";
import type { Route } from "./server.ts";
import { describeStages } from "./stage-metrics.ts";

type Client = typeof import("prom-client");

/** Prometheus metrics, for whoever has the token. Without one they are off, and their library is not loaded. */
export async function metricsRoute(app: App, token: string | undefined): Promise<Route> {
  const path = "/metrics";
  if (token === undefined) {
    const message = "metrics are off. Set MILLRACE_METRICS_TOKEN to turn them on.";
    return { path, handle: (_request, response) => Promise.resolve(sendJson(response, 404, { message })) };
  }
  const client = await import("prom-client");
  const own = new client.Registry();
  client.collectDefaultMetrics({ register: own });
  return {
    path,
    async handle(request, response) {
      const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
      if (!isSameSecret(given, token)) {
        const message = "send MILLRACE_METRICS_TOKEN as a Bearer token";
        return sendJson(response.setHeader("www-authenticate", "Bearer"), 401, { message });
      }
      const stages = describeStages(app.stageMeters.all, new client.Registry());
      const parts = await Promise.all([own.metrics(), describeLoad(app, client), stages]);
      response.writeHead(200, { "content-type": own.contentType, "cache-control": "no-store" }).end(parts.join("\n"));
    },
  };
}

/** Each scrape has a registry of its own, so none shows a stale value or another scrape's half-set ones. */
async function describeLoad(app: App, { Gauge, Registry }: Client): Promise<string> {
  const registry = new Registry();
  const gauge = (name: string, help: string, ...labelNames: string[]): InstanceType<Client["Gauge"]> =>
    new Gauge({ name: `millrace_${name}`, help, labelNames, registers: [registry] });

  const load = await ifPrompt(app.database.gauges.read());
  gauge("database_up", "Whether PostgreSQL answered this scrape.").set(load ? 1 : 0);
  if (!load) return registry.metrics();

  const effects = gauge("effects", "Effects that no step has yet settled.", "kind");
  for (const { kind, count } of load.effects) effects.set({ kind }, count);

  const waiting = gauge("waiting_attempts", "Attempts that no worker has claimed.", "group");
  const oldest = gauge("oldest_waiting_attempt_seconds", "How long the oldest of them has waited.", "group");
  for (const series of [waiting, oldest]) series.set({ group: DEFAULT_GROUP }, 0);
  for (const { group, count, since } of load.waiting) {
    waiting.set({ group }, count);
    oldest.set({ group }, Math.max(0, app.now() - since.getTime()) / 1000);
  }

  const slots = gauge("slots", "Places under concurrency limits and in pools.", "state");
  for (const [state, count] of Object.entries(load.slots)) slots.set({ state }, count);
  return registry.metrics();
}

import type { MetricSummary, StoredMetric } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { checkCursor, type Page, type PageRequest, readPage } from "../pages.ts";
import type { ShownExecution } from "./shown.ts";

export async function listMetrics(
  app: App,
  actor: Actor,
  execution: ShownExecution,
  request: PageRequest & { readonly name?: string | null },
): Promise<Page<StoredMetric>> {
  authorize(actor, "execution:read", execution.namespace);
  const cursor = checkCursor(request, /^\d{1,9}(\.\d{1,9}){2}$/);
  const [taskRun = 0, attempt = 0, number = 0] = cursor?.split(".").map(Number) ?? [];
  const { metrics } = app.database.of(actor.tenant);
  return readPage(
    request,
    (limit) => metrics.list(execution.id, limit, [taskRun, attempt, number], request.name ?? undefined),
    ({ place }) => place.join("."),
  );
}

export async function listMetricSummaries(
  app: App,
  actor: Actor,
  execution: ShownExecution,
  request: PageRequest,
): Promise<Page<MetricSummary>> {
  authorize(actor, "execution:read", execution.namespace);
  const [type = "", ...name] = checkCursor(request, /^\w+:/)?.split(":") ?? [];
  const { metrics } = app.database.of(actor.tenant);
  return readPage(
    request,
    (limit) => metrics.summaries(execution.id, limit, [name.join(":"), type]),
    (summary) => `${summary.type}:${summary.name}`,
  );
}

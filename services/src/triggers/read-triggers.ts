import type { StoredTrigger, TriggerFilter, TriggerKey } from "@millrace/prisma";
import { type Actor, authorize, may, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { asRefusal, notFound } from "../errors.ts";
import { checkCursor, type CountedPage, type PageRequest, readPage } from "../pages.ts";
import { type ArmedTrigger, armTrigger } from "./armed.ts";
import { problemNow } from "./upstream/reach.ts";

export interface ShownTrigger extends StoredTrigger {
  /** DISABLED is by the flow's source, and OFF by a person or by `stopAfter`. */
  readonly status: "ON" | "OFF" | "DISABLED";
  /** Absent if its flow does not fit the settings of its namespace, which `problem` then says. */
  readonly armed?: ArmedTrigger;
}

export async function getTrigger(app: App, actor: Actor, key: TriggerKey): Promise<ShownTrigger> {
  authorize(actor, "flow:read", key.namespace);
  const stored = await app.database.of(actor.tenant).triggers.find(key);
  return showTrigger(app, stored ?? notFound(`trigger "${key.triggerId}" in flow ${key.namespace}/${key.flowId}`));
}

/** By namespace, flow and id. */
export async function listTriggers(
  app: App,
  actor: Actor,
  search: Omit<TriggerFilter, "within">,
  request: PageRequest,
): Promise<CountedPage<ShownTrigger>> {
  const { triggers } = app.database.of(actor.tenant);
  const filter = { ...search, within: reachOf(actor, "flow:read") };
  const [namespace, flowId = "", triggerId = ""] = checkCursor(request, /^[\w.-]+\/[\w.-]+\/[\w-]+$/)?.split("/") ?? [];
  const after = namespace === undefined ? undefined : { namespace, flowId, triggerId };
  const page = await readPage(request, (limit) => triggers.list(filter, limit, after), triggerName);
  const nodes = await Promise.all(page.nodes.map((stored) => showTrigger(app, stored)));
  return { ...page, nodes, totalCount: () => triggers.count(filter) };
}

/** A problem may quote what an execution would have been given, so it is only for those who may see executions. */
export function visibleProblem(actor: Actor, { problem, namespace }: ShownTrigger): string | null {
  return problem === null || may(actor, "execution:read", namespace) ? problem : "it could not start its flow";
}

export function triggerName({ namespace, flowId, triggerId }: TriggerKey): string {
  return `${namespace}/${flowId}/${triggerId}`;
}

/** For one that the caller may read. */
export async function showTrigger(app: App, stored: StoredTrigger): Promise<ShownTrigger> {
  const statusOf = (isDisabled: boolean): ShownTrigger["status"] =>
    isDisabled ? "DISABLED" : stored.stoppedBy === null ? "ON" : "OFF";
  try {
    const armed = await armTrigger(app, stored);
    return {
      ...stored,
      armed,
      problem: armed ? await problemNow(app, armed) : stored.problem,
      status: statusOf(armed ? armed.trigger.disabled || armed.revision.flow.disabled : true),
    };
  } catch (error) {
    const refusal = asRefusal(error);
    if (!refusal) throw error;
    return { ...stored, status: statusOf(stored.disabled), problem: refusal.message };
  }
}

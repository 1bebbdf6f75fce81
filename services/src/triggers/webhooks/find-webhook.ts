import { isOfType, webhook, type WebhookProperties } from "@millrace/core";
import type { FlowKey, StoredTrigger } from "@millrace/prisma";
import { type Actor, may } from "../../access/actor.ts";
import { isSameSecret } from "../../access/random-secrets.ts";
import type { App } from "../../app.ts";
import type { InScope } from "../../engine/loading.ts";
import { asRefusal, conflict, notFound } from "../../errors.ts";
import { type ArmedTrigger, armTrigger, inTriggerScope, isOn, noteProblem } from "../armed.ts";
import type { ShownTrigger } from "../read-triggers.ts";

/** A flow has no more triggers than this. */
const MAX_WEBHOOKS = 100;

export interface WebhookAddress extends FlowKey {
  readonly tenant: string;
  readonly key: string;
}

/** A webhook whose key a caller has shown. */
export interface OpenedWebhook {
  readonly armed: ArmedTrigger;
  readonly properties: WebhookProperties;
  /** Those that its key was made from. A proxy may have copied the address into a header. */
  readonly secrets: readonly string[];
}

export interface ShownWebhook {
  readonly url: string;
  readonly signed: boolean;
}

/** Without the key, a caller learns nothing: not whether the tenant or the flow exists, nor whether it is on. */
export async function findWebhook(app: App, { tenant, key, ...flow }: WebhookAddress): Promise<OpenedWebhook> {
  const stored = await app.database.of(tenant).triggers.list({ ...flow, kinds: ["webhook"] }, MAX_WEBHOOKS);
  const matching: OpenedWebhook[] = [];
  for (const one of stored) {
    const opened = await open(app, one, key);
    if (opened) matching.push(opened);
  }
  const found = matching.find(({ armed }) => isOn(armed)) ?? matching[0] ?? notFound("webhook at this address");
  const { revision, trigger } = found.armed;
  if (revision.flow.disabled) conflict(`flow ${flow.namespace}/${flow.flowId} is disabled`);
  if (!isOn(found.armed)) conflict(`trigger "${trigger.id}" is ${trigger.disabled ? "disabled" : "turned off"}`);
  return found;
}

async function open(app: App, stored: StoredTrigger, given: string): Promise<OpenedWebhook | undefined> {
  try {
    const armed = await armTrigger(app, stored);
    if (!armed || !isOfType(armed.trigger, webhook)) return undefined;
    const { properties } = armed.trigger;
    const { rendered, secrets } = await keyOf(app, armed, properties);
    return isSameSecret(rendered, given) ? { armed, properties, secrets } : undefined;
  } catch (error) {
    // Anyone can get this far, so it is written down only once.
    if (stored.problem === null || !asRefusal(error)) await noteProblem(app, stored, error, "it has no key: ");
    return undefined;
  }
}

async function keyOf(app: App, armed: ArmedTrigger, { key }: WebhookProperties): Promise<InScope<string>> {
  return key.constant === undefined ? inTriggerScope(app, armed, {}, key) : { rendered: key.constant, secrets: [] };
}

/** Undefined for a trigger of another kind. */
export function describeWebhook(app: App, actor: Actor, shown: ShownTrigger): ShownWebhook | undefined {
  const { armed, tenant, namespace, flowId } = shown;
  if (!armed || !isOfType(armed.trigger, webhook)) return undefined;
  const { key, hmac } = armed.trigger.properties;
  const end = key.constant && may(actor, "execution:start", namespace) ? encodeURIComponent(key.constant) : "{key}";
  const url = `${app.settings.baseUrl}/api/v1/${tenant}/executions/webhook/${namespace}/${flowId}/${end}`;
  return { url, signed: hmac !== undefined };
}

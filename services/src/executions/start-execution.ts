import { CORRELATION_ID, type Data, type DataMap, isDataMap } from "@millrace/core";
import type { FlowKey } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { SYSTEM_KEY } from "../engine/errands/errand.ts";
import { badInput } from "../errors.ts";
import { personReader } from "../files/find-file.ts";
import { findRunnableFlow } from "../flows/read-flows.ts";
import { instant } from "../instant.ts";
import { callersLabels } from "./callers-labels.ts";
import { createExecution, prepareExecution } from "./create-execution.ts";
import { show, type ShownExecution } from "./shown.ts";
import { subflowCalls } from "./subflow-calls.ts";

const MAX_KEY_LENGTH = 500;

export interface StartRequest extends FlowKey {
  /** By default, the latest. */
  readonly revision?: number;
  /** By input id. A value may be typed, or text as a form would send it. */
  readonly inputs?: Data;
  readonly labels?: Data;
  /** An instant in ISO 8601, until which it waits as CREATED. */
  readonly scheduledAt?: string;
  /** A second start of this flow with the same key returns the first execution. */
  readonly idempotencyKey?: string;
}

export async function startExecution(app: App, actor: Actor, request: StartRequest): Promise<ShownExecution> {
  authorize(actor, "execution:start", request.namespace);
  const { tenant, email: startedBy } = actor;
  const { idempotencyKey } = request;
  if (
    idempotencyKey !== undefined &&
    (!idempotencyKey || idempotencyKey.length > MAX_KEY_LENGTH || idempotencyKey.startsWith(SYSTEM_KEY))
  ) {
    badInput(`an idempotency key must have 1 to ${MAX_KEY_LENGTH} characters, and not start with "${SYSTEM_KEY}"`);
  }
  // Looking first lets a repeat succeed even if the flow has since changed so that its inputs would be refused.
  const earlier = idempotencyKey && (await app.database.of(tenant).executions.findByKey(request, idempotencyKey));
  if (earlier) return show(earlier);

  const revision = await findRunnableFlow(app, tenant, request, request.revision);
  const prepared = await prepareExecution(app, revision, asInputs(request.inputs), {
    tenant,
    scheduledAt: instant("scheduledAt", request.scheduledAt),
    giver: personReader(actor, revision.namespace),
    callSubflow: subflowCalls(app, actor, "start"),
    ...callersLabels(request.labels, [CORRELATION_ID]),
  });
  return show(await createExecution(app, prepared, { startedBy, idempotencyKey }, actor));
}

export function asInputs(given: Data | undefined): DataMap {
  if (given === undefined || given === null) return new Map();
  return isDataMap(given) ? given : badInput('"inputs" must be a map of input id to value');
}

import { isOutcome, STATES } from "@millrace/core";
import type { FlowKey, TenantData } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change, type Recorder } from "../audit/change.ts";
import { asRefusal, conflict, notFound } from "../errors.ts";
import { topics } from "../live/live-events.ts";

const TESTS_NAMED = 5;

/**
 * Removes a flow with its triggers, backfills, checkpoints and tests. Its revisions and executions stay, and a flow
 * that is saved under the same id numbers its revisions on from them. An execution that starts at this very moment
 * runs to its end.
 */
export async function deleteFlow(app: App, actor: Actor, key: FlowKey): Promise<void> {
  authorize(actor, "flow:write", key.namespace);
  await change(app, actor, (data, record) => removeFlow(data, record, key, app.now())).catch(async (error: unknown) => {
    const refusal = asRefusal(error);
    if (refusal?.code !== "CONFLICT") throw error;
    conflict(refusal.message + (await hiddenTests(app, actor, key)));
  });
  app.live.publish(topics.triggersDue);
}

/** The part of a deletion that is inside a `change`. */
export async function removeFlow(
  { flows, checkpoints }: TenantData,
  record: Recorder,
  key: FlowKey,
  now: number,
): Promise<void> {
  const name = `${key.namespace}/${key.flowId}`;
  const { revision } = (await flows.latest(key)) ?? notFound(`flow ${name}`);
  const unfinished = await flows.countUnfinished(key);
  if (unfinished > 0) {
    const finding = unfinished === 1 ? "1 execution has" : `${unfinished} executions have`;
    conflict(`flow ${name} can't be deleted, because ${finding} not ended. Wait for that, or kill what is running`);
  }
  // Their rows would go with the flow, but their files would not.
  await checkpoints.reset({ namespace: key.namespace, flowId: key.flowId }, now);
  await flows.remove(key);
  record("flow.delete", name, { revision });
}

/** A test's execution outlives a server that dies while running it, and no list would lead to it. */
async function hiddenTests(app: App, { tenant }: Actor, { namespace, flowId }: FlowKey): Promise<string> {
  const states = STATES.filter((state) => !isOutcome(state));
  const tests = await app.database
    .of(tenant)
    .executions.briefs({ namespace, flowId, states, tests: true }, TESTS_NAMED);
  return tests.length === 0 ? "" : `. Lists leave out the executions of tests: ${tests.map(({ id }) => id).join(", ")}`;
}

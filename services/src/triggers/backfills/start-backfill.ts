import { type DataMap, didYouMean, formatInstant } from "@millrace/core";
import type { StoredBackfill } from "@millrace/prisma";
import { type Actor, authorize } from "../../access/actor.ts";
import type { App } from "../../app.ts";
import { change } from "../../audit/change.ts";
import { badInput, conflict, invalid, overLimit } from "../../errors.ts";
import { callersLabels } from "../../executions/callers-labels.ts";
import { prepareExecution } from "../../executions/create-execution.ts";
import { asInputs } from "../../executions/start-execution.ts";
import { personReader } from "../../files/find-file.ts";
import { newId } from "../../ids.ts";
import { topics } from "../../live/live-events.ts";
import { inTriggerScope } from "../armed.ts";
import { triggerName } from "../read-triggers.ts";
import { type Plan, variablesOf } from "../schedules/plan.ts";
import { type BackfillRequest, surveyRange } from "./preview-backfill.ts";
import { getBackfill } from "./read-backfills.ts";

const MAX_PARALLELISM = 100;
/** For each trigger: how many may be running or paused, and how many that have ended are kept. */
const [MAX_OPEN, KEPT] = [10, 100];

/** Its inputs and labels are values, never templates: whoever may backfill need not be able to read secrets. */
export async function startBackfill(app: App, actor: Actor, request: BackfillRequest): Promise<StoredBackfill> {
  authorize(actor, "trigger:write", request.namespace);
  const { namespace, flowId, triggerId, parallelism = 1, onlyMissingOrFailed = false } = request;
  if (parallelism < 1 || parallelism > MAX_PARALLELISM) badInput(`"parallelism" must be from 1 to ${MAX_PARALLELISM}`);
  const [inputs, { labels, problems }] = [asInputs(request.inputs), callersLabels(request.labels, [])];
  if (problems.length > 0) invalid(problems);
  const { plan, start, end, dates } = await surveyRange(app, actor, request);
  if (plan.armed.revision.flow.disabled) conflict(`flow ${namespace}/${flowId} is disabled`);
  const first = dates.find(({ willRun }) => willRun);
  if (dates.length === 0) badInput("the schedule has no date in that range that has passed");
  if (!first) badInput("no date in that range is missing or has failed");
  await checkInputs(app, actor, plan, first.date, inputs);
  await app.quotas.checkStorage(actor.tenant, "run");

  const [id, key] = [newId(), { namespace, flowId, triggerId }];
  await change(app, actor, async ({ backfills }, record) => {
    if ((await backfills.list(key, MAX_OPEN)).filter(({ endedAt }) => endedAt === null).length === MAX_OPEN)
      overLimit(`a trigger may have at most ${MAX_OPEN} backfills running or paused`);
    await backfills.prune(key, KEPT);
    const settings = { parallelism, onlyMissingOrFailed };
    const backfill = { id, ...key, ...settings, start, end, createdBy: actor.email, createdAt: app.now() };
    await backfills.add(backfill, [inputs, labels], dates);
    const range = { start: formatInstant(start), end: formatInstant(end), dates: dates.length };
    record("backfill.start", id, { trigger: triggerName(key), ...range, ...settings });
  });
  app.live.publish(topics.triggersDue);
  return getBackfill(app, actor, id);
}

/** Tries one date, so that a wrong input is refused now and does not fail every date. */
async function checkInputs(app: App, actor: Actor, plan: Plan, date: number, given: DataMap): Promise<void> {
  const { stored, revision, trigger } = plan.armed;
  const ids = revision.flow.inputs.map(({ id }) => id);
  const unknown = [...given.keys()].find((id) => !ids.includes(id));
  if (unknown !== undefined) badInput(`the flow has no input "${unknown}".${didYouMean(unknown, ids)}`);
  const variables = await variablesOf(app, plan, date);
  const { rendered = [], secrets } = await inTriggerScope(app, plan.armed, { variables }, (scope) =>
    trigger.inputs?.(scope),
  );
  const circumstances = { tenant: stored.tenant, trigger: variables, secrets, undeclaredInputs: "warn" } as const;
  const inputs = new Map([...rendered, ...given]);
  // The dates are started with the flow's rights, which must not let the caller name a file that they may not read.
  const giver = personReader(actor, revision.namespace);
  if (given.size > 0) await prepareExecution(app, revision, inputs, { ...circumstances, giver });
  await prepareExecution(app, revision, inputs, circumstances);
}

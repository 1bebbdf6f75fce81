import {
  type DataMap,
  maskMessage,
  newExecution,
  type Scope,
  Snapshot,
  TaskFailure,
  TemplateError,
  type Trigger,
  type Value,
} from "@millrace/core";
import type { LatestRevision, StoredTrigger } from "@millrace/prisma";
import type { App } from "../app.ts";
import { type InScope, inScope } from "../engine/loading.ts";
import { asRefusal, badInput, notFound } from "../errors.ts";
import { topics } from "../live/live-events.ts";
import { blankSeed } from "../executions/create-execution.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";

const MAX_PROBLEM = 2000;

/** A trigger with the flow that it would start: the latest revision, under its namespaces' settings as they are now. */
export interface ArmedTrigger {
  readonly stored: StoredTrigger;
  readonly revision: FlowRevision;
  readonly trigger: Trigger;
}

/** What a trigger's templates see of the thing that has happened. */
export interface Cause {
  /** They see it as `trigger`, and so do the execution's. */
  readonly variables?: DataMap;
  /** Takes the place of other variables, for the trigger's own templates only. */
  readonly overlay?: (name: string) => Value | undefined;
  /** Those that the variables may hold. */
  readonly secrets?: readonly string[];
}

/** Undefined if the flow has just been saved without it. It throws a refusal if the flow does not fit its settings. */
export async function armTrigger(
  app: App,
  stored: StoredTrigger,
  known?: LatestRevision,
): Promise<ArmedTrigger | undefined> {
  const latest =
    known ?? (await app.database.of(stored.tenant).flows.latest(stored)) ?? notFound(`flow ${stored.flowId}`);
  const revision = await app.flows.get(stored.tenant, { ...latest, settings: latest.currentSettings });
  const trigger = revision.flow.triggers.find(({ id }) => id === stored.triggerId);
  return trigger?.definition.type === stored.type ? { stored, revision, trigger } : undefined;
}

export function isOn({ stored, revision, trigger }: ArmedTrigger): boolean {
  return stored.stoppedBy === null && !trigger.disabled && !revision.flow.disabled;
}

/** Renders some of a trigger's templates, with its flow's reach. A failure is thrown as a refusal, already masked. */
export async function inTriggerScope<T>(
  app: App,
  { stored, revision }: ArmedTrigger,
  { variables, overlay, secrets }: Cause,
  render: (scope: Scope) => T,
): Promise<InScope<T>> {
  const seed = blankSeed(revision, { tenant: stored.tenant, trigger: variables, secrets });
  return inScope(app, new Snapshot(revision.flow, newExecution(seed, app.now())), (scope, known) => {
    try {
      return render(overlay ? { ...scope, variable: (name) => overlay(name) ?? scope.variable(name) } : scope);
    } catch (error) {
      if (error instanceof TemplateError || error instanceof TaskFailure) badInput(maskMessage(error.message, known));
      throw error;
    }
  });
}

/** Shows on the trigger why it could not start its flow. Any error but a refusal is ours, and is thrown on. */
export async function noteProblem(app: App, stored: StoredTrigger, error: unknown, about = ""): Promise<void> {
  await app.database.of(stored.tenant).triggers.noteProblem(stored, problemOf(error, about), app.now());
  app.live.publish(topics.edited(stored.tenant));
}

export function problemOf(error: unknown, about = ""): string {
  const refusal = asRefusal(error);
  if (!refusal) throw error;
  return `${about}${refusal.message}`.slice(0, MAX_PROBLEM);
}

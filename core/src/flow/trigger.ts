import { z } from "zod";
import { CORRELATION_ID } from "../engine/model.ts";
import { STATES } from "../engine/state.ts";
import type { Scope } from "../expression/index.ts";
import { condition, dataMap, ignored } from "../plugin/properties.ts";
import type { TriggerType } from "../plugin/trigger.ts";
import { conditions } from "../triggers/conditions/index.ts";
import type { Span } from "../yaml/tree.ts";
import { isSystemLabel, labels } from "./labels.ts";
import { taskId } from "./names.ts";
import { type Deferred, deferred } from "./schema/deferred.ts";

const triggerLabels = labels.refine(
  (given) => [...given.keys()].every((key) => !isSystemLabel(key) || key === CORRELATION_ID),
  `must have no key that starts with "system.", but for ${CORRELATION_ID}`,
);

/** The properties that every trigger has. */
export const triggerSettings = z
  .strictObject({
    id: taskId.describe("Unique among the flow's triggers."),
    type: z.string().describe("The trigger type, with or without `io.kestra.plugin.` before it."),
    description: z.string().optional().describe("What the trigger is for."),
    disabled: z.boolean().default(false).describe("Start nothing."),
    inputs: deferred(dataMap)
      .optional()
      .describe("The inputs of the executions that it starts. They can read `trigger`."),
    labels: deferred(triggerLabels).optional().describe("Their labels, likewise. `system.correlationId` may be one."),
    conditions: conditions.describe("It starts an execution only if all of these hold."),
    when: deferred(condition).optional().describe("The same, as one expression."),
    allowConcurrent: z
      .boolean()
      .default(false)
      .describe("Let a schedule or a poll start an execution while its last one has not ended."),
    stopAfter: z
      .array(z.enum(STATES))
      .default([])
      .describe("Turn the trigger off when one of its executions ends in one of these states."),
    logLevel: ignored("a trigger has no log. Its last problem is on the Triggers page"),
    logToFile: ignored("a trigger has no log"),
    failOnTriggerError: ignored("a trigger that can't start its flow shows the reason on the Triggers page"),
    workerGroup: ignored("triggers run in the scheduler"),
    workerSelector: ignored("triggers run in the scheduler"),
    version: ignored("each trigger type has one version"),
    assets: ignored("assets are not tracked"),
  })
  .meta({ title: "trigger" });

/** A trigger in a flow. */
export interface Trigger<Properties extends z.ZodObject = z.ZodObject> extends Readonly<
  z.output<typeof triggerSettings>
> {
  readonly definition: TriggerType<Properties>;
  /** Where it is written. */
  readonly span: Span;
  /** Of a polling or realtime trigger, only those that have no template. */
  readonly properties: z.output<Properties>;
  /** All of those of a polling or realtime trigger, in which any text may be a template. */
  readonly render?: Deferred<Record<string, unknown>>;
}

export function isOfType<Properties extends z.ZodObject>(
  trigger: Trigger,
  type: TriggerType<Properties>,
): trigger is Trigger & Trigger<Properties> {
  return trigger.definition.type === type.type;
}

/** Whether its `conditions` and its `when` let it start an execution. */
export function allowsFiring({ conditions, when }: Trigger, scope: Scope): boolean {
  return conditions.every(({ holds }) => holds(scope)) && (when?.(scope) ?? true);
}

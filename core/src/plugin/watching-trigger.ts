import type { z } from "zod";
import type { Data, DataMap } from "../data/data.ts";
import type { Deferred } from "../flow/schema/deferred.ts";
import { HOUR } from "../time/units.ts";
import type { Abilities } from "./abilities.ts";
import { duration } from "./properties.ts";
import type { TriggerType } from "./trigger.ts";

// The two kinds of trigger that watch something outside: by asking now and then, or over an open connection.

export interface TriggerEvent<Variables> {
  /** The execution's `trigger`. */
  readonly variables: Variables;
  /** Texts in the variables that the execution is to hold as secrets. */
  readonly secrets?: readonly string[];
  /**
   * Names the event for good, such as a topic, a partition and an offset. An event whose key has started an execution
   * starts no other. Without one, each event counts as new.
   */
  readonly key?: string;
  /** Stored once the event has been dealt with, and given to the next poll or connection. */
  readonly cursor?: Data;
}

/** What a trigger can do, already scoped to its flow. `signal` aborts when it is no longer this process's to watch. */
export interface WatchAbilities<Variables> extends Pick<
  Abilities,
  "http" | "tcp" | "kv" | "signal" | "now" | "outputLimit" | "runner" | "workingDir"
> {
  readonly origin: Pick<Abilities["origin"], "namespace" | "flowId" | "trusted">;
  /** What is saved belongs to the execution that the next `emit` starts, and is removed if that starts none. */
  readonly files: Pick<Abilities["files"], "open" | "save">;
  /** As it was stored when this poll or connection began. */
  readonly cursor: Data | undefined;
  /**
   * Resolves once the execution is committed, or the trigger's conditions have turned the event down, so the source can
   * then be told. Events are taken one at a time, in order: waiting for each is the back-pressure. After one has been
   * rejected, so are the rest, and `signal` aborts. A realtime trigger's also waits while its flow's queue is full.
   */
  readonly emit: (event: TriggerEvent<Variables>) => Promise<void>;
  /** The same, but if the conditions turn the event down it gives false, and the cursor stays where it was. */
  readonly offer: (event: TriggerEvent<Variables>) => Promise<boolean>;
  /** Moves the cursor with no event, after those already emitted. */
  readonly advance: (cursor: Data) => Promise<void>;
  /** Shows this on the trigger, which goes on: for an event that had to be passed over, say. */
  readonly warn: (message: string) => Promise<void>;
  /** Renders a `deferred` property, which sees these variables beside the flow's. */
  readonly render: <T>(property: Deferred<T>, variables: DataMap) => Promise<T>;
}

export interface ListenAbilities<Variables> extends WatchAbilities<Variables> {
  /** Call it once the source has accepted the connection. The trigger then shows as listening, with no problem. */
  readonly connected: () => Promise<void>;
}

export interface PollingTrigger<
  Properties extends z.ZodObject = z.ZodObject,
  Outputs extends z.ZodObject = z.ZodObject,
> extends TriggerType<Properties> {
  readonly kind: "polling";
  readonly outputs: Outputs;
  /** Looks once, and emits what it finds. Properties are rendered afresh each time. Throw a `TaskFailure` to fail. */
  poll(properties: z.output<Properties>, abilities: WatchAbilities<z.output<Outputs>>): Promise<void>;
}

export interface RealtimeTrigger<
  Properties extends z.ZodObject = z.ZodObject,
  Outputs extends z.ZodObject = z.ZodObject,
> extends TriggerType<Properties> {
  readonly kind: "realtime";
  readonly outputs: Outputs;
  /** Connects, and emits until `signal` aborts. If it returns or throws sooner, it is called again after a pause. */
  listen(properties: z.output<Properties>, abilities: ListenAbilities<z.output<Outputs>>): Promise<void>;
}

const pollingSettings = {
  interval: duration
    .refine((time) => time >= 1000, "must be at least PT1S")
    .prefault("PT1M")
    .meta({ verbatim: true, description: "From the start of one poll to the next. PT1M by default." }),
  timeout: duration
    .refine((time) => time > 0 && time <= HOUR, "must be more than PT0S, and at most PT1H")
    .prefault("PT5M")
    .meta({ verbatim: true, description: "A poll that takes longer fails. PT5M by default." }),
};

/** The properties that every polling type has beside its own, in milliseconds. They can't be templates. */
export type PollingSettings = Readonly<Record<keyof typeof pollingSettings, number>>;

export function definePollingTrigger<Properties extends z.ZodObject, Outputs extends z.ZodObject>(
  type: Omit<PollingTrigger<Properties, Outputs>, "kind" | "handle" | "check">,
): PollingTrigger<Properties, Outputs> {
  return { ...type, kind: "polling", properties: type.properties.safeExtend(pollingSettings as never) as never };
}

export function defineRealtimeTrigger<Properties extends z.ZodObject, Outputs extends z.ZodObject>(
  type: Omit<RealtimeTrigger<Properties, Outputs>, "kind" | "handle" | "check">,
): RealtimeTrigger<Properties, Outputs> {
  return { ...type, kind: "realtime" };
}

export function isWatching(type: TriggerType): type is PollingTrigger | RealtimeTrigger {
  return type.kind === "polling" || type.kind === "realtime";
}

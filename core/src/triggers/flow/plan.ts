import { OUTCOMES, type State } from "../../engine/state.ts";
import { type Scope, TemplateError } from "../../expression/index.ts";
import { allowsFiring, isOfType, type Trigger } from "../../flow/trigger.ts";
import { TaskFailure } from "../../plugin/failure.ts";
import type { Condition, Gate, Precondition, Source } from "../conditions/condition.ts";
import { flowTrigger } from "./flow-trigger.ts";
import { WHOLE_DAY } from "./window-properties.ts";
import { windowWords } from "./window.ts";

export const DEFAULT_STATES: readonly State[] = [...OUTCOMES, "PAUSED"];

export interface PlannedPrecondition extends Precondition {
  /** What is remembered under it outlives a save of the flow, as long as it and its window stay the same. */
  readonly key: string;
  readonly heard: readonly State[];
}

export interface PlannedGate extends Gate {
  readonly preconditions: readonly PlannedPrecondition[];
}

/** What a flow trigger waits for, however it was spelled. */
export interface UpstreamPlan {
  readonly trigger: Trigger;
  readonly heard: readonly State[];
  /** Every execution that is to count must pass these. */
  readonly filters: readonly Condition[];
  /** All must be open. With none, each execution that passes starts the flow. */
  readonly gates: readonly PlannedGate[];
  /** Whether `trigger.outputs` also has each flow's outputs under its id. */
  readonly scopesOutputs: boolean;
}

export interface StateChange extends Required<Source> {
  readonly state: State;
}

/** Undefined for a trigger of another type. */
export function planUpstream(trigger: Trigger): UpstreamPlan | undefined {
  if (!isOfType(trigger, flowTrigger)) return undefined;
  const { states, preconditions, dependsOn, window, mode, minSatisfied } = trigger.properties;
  const filters = trigger.conditions.filter(({ gate }) => !gate);
  const hearing = (conditions: readonly Condition[]): readonly State[] =>
    states ?? [...new Set([...DEFAULT_STATES, ...conditions.flatMap(({ states = [] }) => states)])];
  const gates = trigger.conditions.flatMap(({ gate }) => gate ?? []);
  if (preconditions) gates.push(preconditions);
  if (dependsOn) {
    const needed = mode === "ALL" ? dependsOn.length : (minSatisfied ?? 1);
    gates.push({ preconditions: dependsOn, needed, ...(window ?? { window: WHOLE_DAY, resets: true }) });
  }
  const planned = gates.map((gate, index) => ({
    ...gate,
    preconditions: gate.preconditions.map((one) => ({
      ...one,
      key: JSON.stringify([index, windowWords(gate.window), one.name, one.words]),
      heard: hearing([...filters, one]),
    })),
  }));
  return { trigger, filters, heard: hearing(filters), gates: planned, scopesOutputs: dependsOn !== undefined };
}

export function preconditionsOf({ gates }: UpstreamPlan): PlannedPrecondition[] {
  return gates.flatMap(({ preconditions }) => preconditions);
}

/** The namespaces that it names outright. */
export function namespacesOf(plan: UpstreamPlan): string[] {
  const sources = [...plan.filters, ...preconditionsOf(plan)].flatMap(({ sources = [] }) => sources);
  return [...new Set(sources.map(({ namespace }) => namespace))];
}

/** The flows that it listens to, as far as it names them or their namespaces outright. */
export function sourcesOf(plan: UpstreamPlan): Source[] {
  const narrowest = (conditions: readonly Condition[]): readonly Source[] => {
    const lists = conditions.flatMap(({ sources }) => (sources ? [sources] : []));
    return lists.find((list) => list.every(({ flowId }) => flowId)) ?? lists[0] ?? [];
  };
  if (plan.gates.length === 0) return [...narrowest(plan.filters)];
  return preconditionsOf(plan).flatMap((one) => narrowest([one, ...plan.filters]));
}

function mayHold({ sources }: Condition, { namespace, flowId }: StateChange): boolean {
  return sources?.some((source) => source.namespace === namespace && (source.flowId ?? flowId) === flowId) ?? true;
}

function candidates(plan: UpstreamPlan, change: StateChange): PlannedPrecondition[] {
  return preconditionsOf(plan).filter((one) => one.heard.includes(change.state) && mayHold(one, change));
}

/** Rules out most changes, without the execution and without rendering anything. */
export function mayConcern(plan: UpstreamPlan, change: StateChange): boolean {
  if (!plan.filters.every((one) => mayHold(one, change))) return false;
  return plan.gates.length > 0 ? candidates(plan, change).length > 0 : plan.heard.includes(change.state);
}

export interface Judgement {
  /** The keys of the preconditions that it meets. Absent if it does not count at all. */
  readonly met?: readonly string[];
  /** Why one of them could not be judged, not yet masked. The others are judged all the same. */
  readonly problem?: string;
}

/** For a change that `mayConcern` the trigger, in a scope that shows the execution which changed. */
export function judgeChange(plan: UpstreamPlan, change: StateChange, scope: Scope): Judgement {
  if (plan.gates.length === 0) return { met: allowsFiring(plan.trigger, scope) ? [] : undefined };
  if (!plan.filters.every(({ holds }) => holds(scope))) return {};
  let problem: string | undefined;
  const met = candidates(plan, change).filter(({ holds, name }) => {
    try {
      return holds(scope);
    } catch (error) {
      if (!(error instanceof TemplateError || error instanceof TaskFailure)) throw error;
      problem ??= `in the precondition "${name}": ${error.message}`;
      return false;
    }
  });
  // `when` comes last, so that it may take for granted what the executions that it waits for have.
  const counts = met.length > 0 && (plan.trigger.when?.(scope) ?? true);
  return { met: counts ? met.map(({ key }) => key) : undefined, problem };
}

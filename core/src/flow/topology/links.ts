import type { Source } from "../../triggers/conditions/condition.ts";
import { planUpstream, sourcesOf } from "../../triggers/flow/plan.ts";
import { FOR_EACH_ITEM } from "../expansions.ts";
import { type Flow, isEnabled } from "../flow.ts";

/** An execution of `from` leads to one of `to`. Without a `flowId`, `from` is any flow of its namespace. */
export interface FlowLink {
  readonly kind: "SUBFLOW" | "FOR_EACH_ITEM" | "TRIGGER";
  readonly from: Source;
  readonly to: Source;
  /** The id of the task in `from`, or of the trigger in `to`. */
  readonly via: string;
}

/** The links that a flow's source writes out: to the flows that it calls, and from those that it listens to. */
export function linksOf(flow: Flow): FlowLink[] {
  const own = { namespace: flow.namespace, flowId: flow.id };
  const calls = [...flow.tasks.values()].flatMap((task): FlowLink[] => {
    if (!task.calls || !isEnabled(flow, task)) return [];
    const kind = task.definition.type === FOR_EACH_ITEM.whole ? "FOR_EACH_ITEM" : "SUBFLOW";
    return [{ kind, from: own, to: { namespace: task.calls.namespace, flowId: task.calls.id }, via: task.id }];
  });
  const heard = flow.triggers.flatMap((trigger) => {
    const plan = trigger.disabled ? undefined : planUpstream(trigger);
    const sources = new Map((plan ? sourcesOf(plan) : []).map((one) => [`${one.namespace}/${one.flowId ?? ""}`, one]));
    return Array.from(sources.values(), (from): FlowLink => ({ kind: "TRIGGER", from, to: own, via: trigger.id }));
  });
  return [...calls, ...heard];
}

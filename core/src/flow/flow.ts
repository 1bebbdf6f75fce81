import type { DataMap } from "../data/data.ts";
import type { Check } from "./checks.ts";
import type { Concurrency } from "./concurrency.ts";
import type { InputDeclaration } from "./inputs/index.ts";
import type { Labels } from "./labels.ts";
import type { FollowUp } from "./listeners.ts";
import type { FlowOutput } from "./outputs.ts";
import type { Sla } from "./sla.ts";
import type { Task } from "./task.ts";
import type { Trigger } from "./trigger.ts";

/** Names a flow or a template. */
export interface Address {
  readonly namespace: string;
  readonly id: string;
}

/** A valid flow, with its templates compiled. It is made once for each revision and never changes. */
export interface Flow extends Address {
  readonly description?: string;
  readonly disabled: boolean;
  readonly labels: Labels;
  readonly variables: DataMap;
  /** Those of its namespace and the ones above it, merged. */
  readonly namespaceVariables: DataMap;
  readonly inputs: readonly InputDeclaration[];
  readonly checks: readonly Check[];
  readonly outputs: readonly FlowOutput[];
  readonly triggers: readonly Trigger[];
  readonly concurrency?: Concurrency;
  readonly slas: readonly Sla[];
  /** Its listeners, then its `afterExecution`. */
  readonly followUps: readonly FollowUp[];
  /** The flows that its Subflow tasks call, where that is written out and not computed. */
  readonly calls: readonly Address[];
  /** The templates that its Template tasks name, whether or not they were found. */
  readonly templates: readonly Address[];
  /** The flow's own `tasks`, `errors` and `finally`, as a Sequential task with an empty id. */
  readonly root: Task;
  /** Every task at any depth, the root included, by id. */
  readonly tasks: ReadonlyMap<string, Task>;
}

export function taskOf(flow: Flow, taskId: string): Task {
  const task = flow.tasks.get(taskId);
  if (!task) throw new Error(`flow ${flow.id} has no task "${taskId}"`);
  return task;
}

/** A disabled task is not among the flow's tasks, but those inside it are. */
export function isEnabled(flow: Flow, { parentId }: Task): boolean {
  if (parentId === undefined) return true;
  const parent = flow.tasks.get(parentId);
  return parent !== undefined && isEnabled(flow, parent);
}

export function formatAddress({ namespace, id }: Address): string {
  return `${namespace}/${id}`;
}

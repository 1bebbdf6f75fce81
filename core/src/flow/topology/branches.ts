import { graphOf } from "../../engine/graph.ts";
import { type Site, type Task, TaskList } from "../task.ts";

export type Placed = Task & { readonly site: Site };

/** The tasks under one property of a task. */
export interface Branch {
  readonly path: readonly PropertyKey[];
  readonly tasks: readonly Placed[];
  readonly edges: readonly (readonly [from: string, to: string])[];
}

/** It goes by where the compiler found tasks, and so needs to know no task type. */
export function branchesOf(parent: Task, children: readonly Placed[]): Branch[] {
  const groups = new Map<string, { path: readonly PropertyKey[]; tasks: Placed[] }>();
  for (const task of children) {
    // The nodes of a graph are each a property of their own: `tasks[0].task`.
    const isNode = task.site.order === "task" && typeof task.site.path.at(-2) === "number";
    const path = isNode ? task.site.path.slice(0, -2) : task.site.path;
    const key = JSON.stringify(path);
    const group = groups.get(key) ?? { path, tasks: [] };
    groups.set(key, group);
    group.tasks.push(task);
  }
  return Array.from(groups.values(), ({ path, tasks }) => ({
    path,
    tasks,
    edges: [
      ...tasks.flatMap(({ id, nextId }) => (nextId === undefined ? [] : [[id, nextId] as const])),
      ...dependencies(path.reduce<unknown>((value, key) => Reflect.get(Object(value), key), parent.constants)),
    ],
  }));
}

function dependencies(property: unknown): Branch["edges"] {
  if (!Array.isArray(property) || !property.every(isGraphNode)) return [];
  return graphOf(property).nodes.flatMap((node) =>
    node ? node.dependents.map(({ taskId }) => [node.taskId, taskId] as const) : [],
  );
}

function isGraphNode(value: unknown): value is { task: TaskList; dependsOn: string[] } {
  const { task, dependsOn } = Object(value) as Record<string, unknown>;
  return task instanceof TaskList && Array.isArray(dependsOn);
}

/** `then`, `case prod`, `listener 2` */
export function labelOf({ path }: Branch): string {
  const [property, key] = path;
  if (property === "cases") return `case ${String(key)}`;
  if (property === "listeners") return `listener ${Number(key) + 1}`;
  return path.map(String).join(".");
}

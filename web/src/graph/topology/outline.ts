import type { ShapeNodeFragment, State, TaskOutcomeFragment } from "@/generated/graphql";

export interface OutlineNode extends ShapeNodeFragment {
  /** Outermost first. */
  ancestors: OutlineNode[];
  children: OutlineNode[];
}

const BATCHES = "core.flow.ForEachItem";

export type Counts = readonly { state: State; count: number }[];

/** The same nodes in the same order, each knowing what is around it. */
export function outlineOf(nodes: readonly ShapeNodeFragment[]): OutlineNode[] {
  const byKey = new Map<string | null, OutlineNode>();
  for (const node of nodes) {
    const parent = byKey.get(node.parent);
    const placed = { ...node, ancestors: parent ? [...parent.ancestors, parent] : [], children: [] };
    parent?.children.push(placed);
    byKey.set(node.key, placed);
  }
  return [...byKey.values()];
}

/** The innermost task or trigger that is written on this line. */
export function nodeAtLine(outline: readonly OutlineNode[], cursor: number): OutlineNode | undefined {
  return outline.findLast(
    ({ type, generated, line, endLine }) => type && !generated && line <= cursor && cursor <= endLine,
  );
}

/** Whether it holds only parts that its author did not write, such as those of a ForEachItem. */
export function holdsOnlyParts(node: OutlineNode): boolean {
  return node.children.length > 0 && tasksInside(node).every(({ generated }) => generated);
}

export function tasksInside({ children }: OutlineNode): OutlineNode[] {
  return children.flatMap((child) => [...(child.kind === "TASK" ? [child] : []), ...tasksInside(child)]);
}

/** The task runs that a folded node stands for, by state. Those that only hold others, or are parts, would inflate it. */
export function countsInside(node: OutlineNode, outcomes: ReadonlyMap<string, TaskOutcomeFragment>): Counts {
  const working = tasksInside(node).filter(({ children }) => children.every(({ kind }) => kind === "HANDLER"));
  // Of a ForEachItem's parts, only the one in the loop is of interest.
  const counted = working.filter(({ generated, ancestors }) => !(generated && ancestors.at(-1)?.type === BATCHES));
  const totals = new Map<State, number>();
  for (const { state, count } of counted.flatMap(({ key }) => outcomes.get(key)?.counts ?? []))
    totals.set(state, (totals.get(state) ?? 0) + count);
  return Array.from(totals, ([state, count]) => ({ state, count }));
}

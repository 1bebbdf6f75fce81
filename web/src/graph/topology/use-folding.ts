import { useMemo, useState } from "react";
import type { OutlineNode } from "./outline";

export interface Folding {
  shown: (OutlineNode & { folded: boolean })[];
  toggle: (node: OutlineNode & { folded: boolean }) => void;
}

/** `startsFolded` must stay the same function. */
export function useFolding(outline: readonly OutlineNode[], startsFolded: (node: OutlineNode) => boolean): Folding {
  const [chosen, setChosen] = useState<ReadonlyMap<string, boolean>>(new Map());
  const shown = useMemo(() => {
    const groups = outline.filter(({ children }) => children.length > 0);
    const folded = new Set(groups.filter((node) => chosen.get(node.key) ?? startsFolded(node)));
    return outline
      .filter(({ ancestors }) => !ancestors.some((ancestor) => folded.has(ancestor)))
      .map((node) => ({ ...node, folded: folded.has(node) }));
  }, [outline, chosen, startsFolded]);
  return { shown, toggle: ({ key, folded }) => setChosen(new Map(chosen).set(key, !folded)) };
}

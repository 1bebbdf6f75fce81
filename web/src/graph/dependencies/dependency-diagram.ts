import type { FlowDependencies, FlowLink, FlowLinkKind, LinkedFlow } from "@/generated/graphql";
import type { Box, Diagram } from "../canvas/layout";

const VERBS: Record<FlowLinkKind, string> = { SUBFLOW: "subflow", FOR_EACH_ITEM: "batches", TRIGGER: "trigger" };
const MAX_LABEL = 32;

export interface DependencyDiagram extends Diagram {
  boxes: (Box & LinkedFlow & { leadsTo: string })[];
}

/** Links of one kind between the same two flows share an arrow. */
export function dependencyDiagram({ flows, links }: Pick<FlowDependencies, "flows" | "links">): DependencyDiagram {
  const shared = new Map<string, FlowLink & { others: number }>();
  for (const link of links) {
    const key = `${link.kind} ${link.from} ${link.to}`;
    const first = shared.get(key);
    shared.set(key, first ? { ...first, others: first.others + 1 } : { ...link, others: 0 });
  }
  const arrows = Array.from(shared.values(), ({ kind, from, to, via, others }) => {
    const name = via.length > MAX_LABEL ? `${via.slice(0, MAX_LABEL)}…` : via;
    return { from, to, label: `${VERBS[kind]}: ${name}${others > 0 ? ` +${others}` : ""}`, dashed: kind === "TRIGGER" };
  });
  const leadsTo = new Map<string, string>();
  for (const { from, to, label } of arrows) leadsTo.set(from, `${leadsTo.get(from) ?? ""} Starts ${to} by ${label}.`);
  const boxes = flows.map((flow) => ({
    ...flow,
    parent: null,
    width: 188,
    height: 48,
    leadsTo: leadsTo.get(flow.key) ?? "",
  }));
  return { direction: "RIGHT", boxes, arrows };
}

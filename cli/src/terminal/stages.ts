import { DEFAULT_LIMITS, loadYaml, normalizeYaml, textAt } from "@millrace/core";
import { childOf, type Node } from "../import/document.ts";

export interface ShownStage {
  readonly id: string;
  readonly type: string | null;
  /** The stages that get its records. */
  readonly out: readonly string[];
  readonly sideOuts: readonly { readonly id: string; readonly out: readonly string[] }[];
}

/** The stages of each pipeline in a flow, by the id of its task. A `dag` that a template gives has none. */
export function stagesIn(source: string): Map<string, ShownStage[]> {
  const found = new Map<string, ShownStage[]>();
  function visit(node: Node): void {
    if (node.kind === "scalar") return;
    const id = textAt(node, "id");
    if (id !== undefined && textAt(node, "type") === "pipeline.Run") found.set(id, itemsOf(node, "dag").map(stageOf));
    else (node.kind === "list" ? node.items : [...node.entries.values()].map((entry) => entry.node)).forEach(visit);
  }
  const { root } = loadYaml(normalizeYaml(source), { ...DEFAULT_LIMITS, flowSourceBytes: Infinity });
  if (root) visit(root);
  return found;
}

function stageOf(stage: Node): ShownStage {
  const outOf = (node: Node): Pick<ShownStage, "id" | "out"> => ({
    id: textAt(node, "id") ?? "",
    out: itemsOf(node, "out").flatMap((to) => (to.kind === "scalar" ? to.text : [])),
  });
  return { ...outOf(stage), type: textAt(stage, "type") ?? null, sideOuts: itemsOf(stage, "sideOuts").map(outOf) };
}

function itemsOf(node: Node, key: string): readonly Node[] {
  const list = childOf(node, key);
  return list?.kind === "list" ? list.items : [];
}

import type { Output } from "./output.ts";
import { oneLine } from "./results.ts";
import type { ShownStage } from "./stages.ts";

/** A topology, with the names that GraphQL gives it. */
export interface FlowShape {
  readonly nodes: readonly TreeNode[];
  readonly edges: readonly { readonly from: string; readonly to: string; readonly traits: readonly string[] }[];
}

interface TreeNode {
  readonly key: string;
  readonly kind: string;
  readonly label: string;
  readonly parent: string | null;
  readonly type: string | null;
  readonly loops: boolean;
  readonly traits: readonly { readonly label: string }[] | null;
  readonly calls: { readonly namespace: string; readonly flowId: string } | null;
  /** Those of a pipeline. */
  readonly stages?: readonly ShownStage[];
}

export function printTree(output: Output, title: string, { nodes, edges }: FlowShape): void {
  const children = new Map<string | null, TreeNode[]>();
  for (const node of nodes) {
    const siblings = children.get(node.parent) ?? [];
    children.set(node.parent, siblings);
    siblings.push(node);
  }
  const sources = new Map<string, string[]>();
  for (const { from, to, traits } of edges) {
    const name = traits.includes("GATHER") ? `all of ${from}` : from;
    if (!sources.get(to)?.push(name)) sources.set(to, [name]);
  }

  function printInside(parent: TreeNode | undefined, indent: string): void {
    const inside = children.get(parent?.key ?? null) ?? [];
    const stages = parent?.stages ?? [];
    for (const stage of stages) {
      const isLast = stage === stages.at(-1) && inside.length === 0;
      output.line(`${indent}${isLast ? "└─" : "├─"} ${describeStage(output, stage)}`);
    }
    for (const node of inside) {
      // Anywhere else, the order of the lines says what comes after what.
      const isInDag = node.kind === "TASK" && parent?.type?.endsWith(".Dag");
      const after = isInDag || node.traits ? (sources.get(node.key) ?? []) : [];
      const isLast = node === inside.at(-1);
      output.line(`${indent}${isLast ? "└─" : "├─"} ${describe(output, node, after)}`);
      printInside(node, `${indent}${isLast ? " " : "│"}  `);
    }
  }
  output.line(output.paint("bold", oneLine(title)));
  printInside(undefined, "");
}

function describeStage(output: Output, { id, type, out, sideOuts }: ShownStage): string {
  const ways = [{ id: "", out }, ...sideOuts].filter((way) => way.out.length > 0);
  const notes = ways.map((way) => `${way.id} to ${way.out.join(", ")}`.trim()).join("; ");
  return `${oneLine(id)}  ${output.paint("gray", oneLine(`${type ?? ""}${notes && ` (${notes})`}`))}`;
}

function describe(
  output: Output,
  { kind, label, type, loops, calls, traits }: TreeNode,
  after: readonly string[],
): string {
  if (kind === "BRANCH" || kind === "HANDLER")
    return output.paint(kind === "BRANCH" ? "cyan" : "yellow", `${oneLine(label)}:`);
  const notes = [
    kind === "TRIGGER" && "trigger",
    loops && "loop",
    calls && `calls ${calls.namespace}/${calls.flowId}`,
    after.length > 0 && `after ${after.join(", ")}`,
    ...(traits ?? []).map((trait) => trait.label),
  ].filter((note) => typeof note === "string");
  return `${oneLine(label)}  ${output.paint("gray", oneLine(`${type ?? ""}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`))}`;
}

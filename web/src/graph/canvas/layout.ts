import type { ELK, ElkExtendedEdge, ElkNode, ElkPoint } from "elkjs/lib/elk-api";

export interface Size {
  width: number;
  height: number;
}

/** One that holds others grows to fit them, and its `height` is that of its heading. */
export interface Box extends Size {
  key: string;
  parent: string | null;
}

/** Between two boxes of the same parent. */
export interface Arrow {
  from: string;
  to: string;
  label?: string;
  dashed?: boolean;
}

export interface Diagram {
  direction: "DOWN" | "RIGHT";
  /** Each comes after its parent. */
  boxes: readonly Box[];
  arrows: readonly Arrow[];
}

export type Rectangle = ElkPoint & Size;

export interface Route extends Arrow {
  points: ElkPoint[];
  labelAt?: Rectangle;
}

/** Everything is placed from the diagram's own corner. */
export interface Layout extends Size {
  boxes: Map<string, Rectangle>;
  routes: Route[];
}

const PADDING = 12;
const LABEL = { characterWidth: 6.2, height: 18 };
/** More boxes than this with no arrow between them are packed into a block, where a row would be too wide to read. */
const MAX_IN_A_ROW = 6;

export async function layOut(elk: ELK, diagram: Diagram): Promise<Layout> {
  const root = await elk.layout(toElk(diagram));
  const layout: Layout = { width: root.width ?? 0, height: root.height ?? 0, boxes: new Map(), routes: [] };
  const visit = ({ children = [], edges = [] }: ElkNode, origin: ElkPoint): void => {
    const place = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Rectangle>): Rectangle => ({
      ...{ width, height },
      ...{ x: origin.x + x, y: origin.y + y },
    });
    for (const child of children) {
      layout.boxes.set(child.id, place(child));
      visit(child, place(child));
    }
    for (const { id, sections: [section] = [], labels: [label] = [] } of edges) {
      const arrow = diagram.arrows[Number(id)];
      if (!arrow || !section) continue;
      const points = [section.startPoint, ...(section.bendPoints ?? []), section.endPoint].map(place);
      layout.routes.push({ ...arrow, points, labelAt: label && place(label) });
    }
  };
  visit(root, { x: 0, y: 0 });
  return layout;
}

type Container = ElkNode & { children: ElkNode[]; edges: ElkExtendedEdge[] };

function toElk({ direction, boxes, arrows }: Diagram): ElkNode {
  const root: Container = { id: " ", height: PADDING, children: [], edges: [] };
  const nodes = new Map<string | null, Container>([[null, root]]);
  const parents = new Map<string, Container>();
  for (const { key, parent, width, height } of boxes) {
    const [node, holder] = [{ id: key, width, height, children: [], edges: [] }, nodes.get(parent) ?? root];
    nodes.set(key, node);
    parents.set(key, holder);
    holder.children.push(node);
  }
  for (const [index, { from, to, label }] of arrows.entries()) {
    const labels = label ? [{ text: label, width: label.length * LABEL.characterWidth, height: LABEL.height }] : [];
    parents.get(from)?.edges.push({ id: String(index), sources: [from], targets: [to], labels });
  }
  for (const node of nodes.values()) {
    if (node.children.length === 0) continue;
    const packs = direction === "RIGHT" || (node.edges.length === 0 && node.children.length > MAX_IN_A_ROW);
    node.layoutOptions = {
      "elk.algorithm": "layered",
      "elk.direction": direction,
      "elk.padding": `[top=${node.height},left=${PADDING},bottom=${PADDING},right=${PADDING}]`,
      "elk.separateConnectedComponents": String(packs),
      "elk.spacing.nodeNode": "18",
      "elk.spacing.componentComponent": direction === "RIGHT" ? "36" : "14",
      "elk.layered.spacing.nodeNodeBetweenLayers": "24",
      "elk.layered.spacing.edgeNodeBetweenLayers": "14",
      "elk.layered.considerModelOrder.strategy": "NODES_AND_EDGES",
      "elk.layered.nodePlacement.bk.fixedAlignment": "BALANCED",
    };
  }
  return root;
}

import { BookOpen, Network, type LucideIcon } from "lucide-react";
import type { ComponentType } from "react";
import { CatalogueBrowser } from "@/catalogue/catalogue-browser";
import { SourceGraph } from "@/graph/source-graph";

export interface SidePanelProps {
  /** As it is typed, so often not a valid flow. */
  source: string;
  /** From 1, as is the line to reveal. */
  cursorLine: number;
  onReveal: (line: number) => void;
  /** Takes one property, such as `tasks` with one item, and adds it near the cursor. Absent when the source is read-only. */
  onInsert?: (yaml: string) => void;
}

export interface SidePanel {
  /** Its name in the address. */
  id: string;
  label: string;
  icon: LucideIcon;
  /** It is put in a flex column of a fixed size. */
  Panel: ComponentType<SidePanelProps>;
}

/** What can be shown beside a flow's text. The first is open unless the address says otherwise. */
export const SIDE_PANELS: readonly SidePanel[] = [
  { id: "graph", label: "Graph", icon: Network, Panel: SourceGraph },
  { id: "catalogue", label: "Catalogue", icon: BookOpen, Panel: CatalogueBrowser },
];

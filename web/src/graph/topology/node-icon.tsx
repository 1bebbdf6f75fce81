import {
  Box,
  Columns2,
  Folder,
  Hand,
  type LucideIcon,
  Network,
  Repeat,
  Rows2,
  Split,
  SquareTerminal,
  Workflow,
  Zap,
} from "lucide-react";
import type { ReactElement } from "react";
import type { OutlineNode } from "./outline";

const BY_TYPE: [RegExp, LucideIcon][] = [
  [/\.(If|Switch)$/, Split],
  [/\.Parallel$/, Columns2],
  [/\.(Dag|Graph)$/, Network],
  [/\.(Subflow|ForEachItem)$/, Workflow],
  [/\.(LoopUntil|WaitFor)$/, Repeat],
  [/\.(Pause|Approval|HumanTask)$/, Hand],
  [/\.WorkingDirectory$/, Folder],
  [/^scripts\./, SquareTerminal],
];

export function NodeIcon({ node }: { node: OutlineNode }): ReactElement {
  const byShape = node.loops ? Repeat : node.children.length > 0 ? Rows2 : Box;
  const byType = BY_TYPE.find(([pattern]) => pattern.test(node.type ?? ""))?.[1];
  const Icon = node.kind === "TRIGGER" ? Zap : (byType ?? byShape);
  return <Icon className="size-3.5" />;
}

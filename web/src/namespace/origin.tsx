import { CornerLeftDown } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { namespacePath, type NamespaceTab } from "@/navigation/paths";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { useNamespace } from "./use-namespace";

const NEEDS: Record<NamespaceTab, string> = {
  files: "flow:read",
  templates: "flow:read",
  settings: "namespace:read",
  keys: "kv:read",
  secrets: "secret:read",
};

interface OriginProps {
  /** The namespace that sets the thing. */
  namespace: string;
  /** Where it is changed there. */
  tab: NamespaceTab;
}

/** Says whether something is the open namespace's own, or where it is inherited from. */
export function Origin({ namespace, tab }: OriginProps): ReactElement {
  const { id } = useNamespace();
  const viewer = useViewer();
  if (namespace === id) return <span className="text-xs whitespace-nowrap text-muted">Set here</span>;
  return (
    <span className="inline-flex items-center gap-1 text-xs text-muted">
      <CornerLeftDown className="size-3 shrink-0" />
      <span className="wrap-anywhere">
        From{" "}
        {holds(viewer, NEEDS[tab], namespace) ? (
          <Link href={namespacePath(namespace, tab)} prefetch={false} className="link">
            {namespace}
          </Link>
        ) : (
          namespace
        )}
      </span>
    </span>
  );
}

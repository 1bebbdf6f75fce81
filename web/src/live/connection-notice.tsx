import { CloudOff } from "lucide-react";
import type { ReactElement } from "react";

/** The region is always there, because a screen reader only reads out changes to one that it already knows. */
export function ConnectionNotice({ isLost }: { isLost: boolean }): ReactElement {
  return (
    <div aria-live="polite" className="pointer-events-none fixed inset-x-3 top-3 z-50 flex justify-center">
      {isLost && (
        <p className="panel flex items-center gap-2 border-caution/50 px-3.5 py-2 shadow-float">
          <CloudOff className="size-4 shrink-0 text-caution" />
          No live connection. Pages catch up when it is back.
        </p>
      )}
    </div>
  );
}

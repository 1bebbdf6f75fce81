import type { ReactElement, ReactNode } from "react";

/** Stands where a graph would be. */
export function CanvasMessage({ busy, children }: { busy?: boolean; children: ReactNode }): ReactElement {
  return (
    <p role="status" aria-busy={busy} className="absolute inset-0 grid place-items-center p-6 text-center text-muted">
      {children}
    </p>
  );
}

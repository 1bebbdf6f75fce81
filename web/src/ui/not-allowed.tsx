import { Lock } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { EmptyState } from "./empty-state";

interface NotAllowedProps {
  /** What to do about it. By default, to ask for a role. */
  advice?: string;
  children: ReactNode;
}

const ASK_FOR_A_ROLE = "An admin of this tenant can give you a role that allows it.";

/** Stands in for a page, or a part of one, that the viewer's roles don't cover. */
export function NotAllowed({ advice = ASK_FOR_A_ROLE, children }: NotAllowedProps): ReactElement {
  return (
    <EmptyState icon={Lock} title="You don’t have access">
      {children} <span className="block">{advice}</span>
    </EmptyState>
  );
}

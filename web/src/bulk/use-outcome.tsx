import { useState, type ReactNode } from "react";
import type { Outcome } from "./outcome";
import { OutcomeNotice } from "./outcome-notice";
import type { Selection } from "./use-selection";

/** A list's report on its last action, and the function that ends an action: it reports, deselects and reads again. */
export function useOutcome(
  selection: Selection,
  refetch: () => Promise<unknown>,
): [ReactNode, (outcome: Outcome) => void] {
  const [outcome, setOutcome] = useState<Outcome>();

  function finish(next: Outcome): void {
    setOutcome(next);
    selection.clear();
    // The list itself shows a failure to read.
    refetch().catch(() => undefined);
  }

  return [outcome && <OutcomeNotice outcome={outcome} onClose={() => setOutcome(undefined)} />, finish];
}

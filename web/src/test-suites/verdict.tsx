import type { ReactElement } from "react";
import type { State, TestState } from "@/generated/graphql";
import { StateBadge } from "@/states/state-badge";

const LOOKS: Record<TestState, { state: State; label: string; counted: string }> = {
  ERROR: { state: "UPSTREAM_FAILED", label: "Error", counted: "with an error" },
  FAILED: { state: "FAILED", label: "Failed", counted: "failed" },
  SUCCESS: { state: "SUCCESS", label: "Passed", counted: "passed" },
  SKIPPED: { state: "SKIPPED", label: "Skipped", counted: "skipped" },
};

export function Verdict({ state }: { state: TestState }): ReactElement {
  return <StateBadge state={LOOKS[state].state} label={LOOKS[state].label} />;
}

/** "1 failed, 2 passed" */
export function tally(results: readonly { state: TestState }[]): string {
  return Object.entries(LOOKS)
    .flatMap(([state, { counted }]) => {
      const { length } = results.filter((result) => result.state === state);
      return length > 0 ? `${length} ${counted}` : [];
    })
    .join(", ");
}

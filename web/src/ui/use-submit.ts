import { useState, type SyntheticEvent } from "react";
import { describeError } from "@/graphql/errors";

export interface Submission {
  busy: boolean;
  problem: string | undefined;
  submit: (event: SyntheticEvent) => void;
}

/** For a form that goes away when its action succeeds, and so stays busy until then. */
export function useSubmit(action: () => Promise<unknown>): Submission {
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    setBusy(true);
    setProblem(undefined);
    action().catch((error: unknown) => {
      setProblem(describeError(error));
      setBusy(false);
    });
  }

  return { busy, problem, submit };
}

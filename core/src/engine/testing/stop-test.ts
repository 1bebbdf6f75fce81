import type { Draft } from "../draft.ts";
import { kill } from "../halt.ts";
import { say } from "../log.ts";

/** Ends the execution of a case that can't be judged. It reads the live task runs first, and so may throw `NotLoaded`. */
export function stopTest(draft: Draft, reason: string): void {
  const { execution } = draft;
  const { test } = execution;
  if (!test || test.stopped !== undefined) return;
  draft.list("live");
  execution.test = { ...test, stopped: say(draft, execution.root, "ERROR", reason) };
  kill(draft, "its test", true);
}

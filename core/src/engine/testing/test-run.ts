import type { Verdict } from "../approval.ts";
import type { Outcome } from "../state.ts";

// What sets the execution of a test case apart. It is stored, as plain JSON, so its data is JSON text.

export interface MockAnswer {
  readonly decision?: Verdict;
  readonly inputs: string;
  readonly comment?: string;
}

/** A task's fixture: how it ends without running, or the answer that its pause gets. */
export type Mock = { readonly taskId: string; readonly value?: string } & (
  { readonly outcome: Outcome; readonly outputs: string; readonly answer?: undefined } | { readonly answer: MockAnswer }
);

export interface TestRun {
  /** The emails of whoever runs the suite, first, and whoever saved it. They count among the execution's authors. */
  readonly testers: readonly string[];
  readonly mocks: readonly Mock[];
  /** How far its clock is ahead of the real one, in milliseconds. */
  readonly ahead: number;
  /** How many waits have been skipped. */
  readonly waits: number;
  /** The ids of the tasks that have begun. Their task runs can't tell, because a loop drops those of earlier passes. */
  readonly reached: readonly string[];
  /** Why it was killed: it would never have ended. */
  readonly stopped?: string;
}

/** A subflow goes on from its parent's time, and has no mocks. */
export function newTestRun({ testers, ahead = 0 }: Pick<TestRun, "testers"> & { readonly ahead?: number }): TestRun {
  return { testers, ahead, mocks: [], waits: 0, reached: [] };
}

/** The time on an execution's own clock, given the real one. */
export function timeIn({ test }: { readonly test?: TestRun }, now: number): number {
  return test ? now + test.ahead : now;
}

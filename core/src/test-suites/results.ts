import type { Data } from "../data/data.ts";
import type { State } from "../engine/state.ts";
import type { Operator } from "./suite.ts";

/** From best to worst. FAILED is for an assertion that does not hold, and ERROR for a case that could not be judged. */
export const TEST_STATES = ["SKIPPED", "SUCCESS", "FAILED", "ERROR"] as const;
export type TestState = (typeof TEST_STATES)[number];

// Secrets are masked in all of these. Times are milliseconds since 1970, by the real clock.

/** One operator of one assertion. */
export interface AssertionResult {
  /** Which of the case's assertions it is, from 0. Absent for the one that an unexpected ending adds. */
  readonly index?: number;
  readonly operator: Operator;
  /** The assertion's `value`, as it was written. */
  readonly expression: string;
  readonly expected: Data;
  readonly actual: Data;
  readonly passed: boolean;
  readonly taskId?: string;
  readonly description?: string;
  /** One that failed always has one. */
  readonly message?: string;
}

export interface TestCaseResult {
  readonly caseId: string;
  readonly description?: string;
  readonly state: TestState;
  /** Absent if it was skipped or could not start. */
  readonly executionId?: string;
  readonly executionState?: State;
  /** In milliseconds. */
  readonly duration: number;
  readonly assertions: readonly AssertionResult[];
  /** What kept it, or one of its assertions, from being judged. */
  readonly errors: readonly string[];
}

export interface TestSuiteResult {
  readonly id: string;
  readonly namespace: string;
  readonly suiteId: string;
  readonly flowId: string;
  readonly flowRevision: number;
  readonly state: TestState;
  readonly startedAt: number;
  readonly endedAt: number;
  readonly startedBy: string;
  readonly cases: readonly TestCaseResult[];
  /** How many tasks the flow has, and the ids of those that none of these cases reached. */
  readonly taskCount: number;
  readonly unreachedTasks: readonly string[];
}

export function worstTestState(states: readonly TestState[]): TestState {
  return TEST_STATES.findLast((state) => states.includes(state)) ?? "SKIPPED";
}

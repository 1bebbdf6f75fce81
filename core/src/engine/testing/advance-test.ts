import { describeLimit } from "../../limits.ts";
import { DAY } from "../../time/units.ts";
import { applyEvent } from "../apply-event.ts";
import type { Draft } from "../draft.ts";
import { ERRAND_KINDS, type Pending, type TaskRun, type TimerKind } from "../task-run.ts";
import { answerPause, mockOf } from "./mocks.ts";
import { stopTest } from "./stop-test.ts";
import type { TestRun } from "./test-run.ts";

// A test's clock runs as the real one does while a worker or a subflow is busy, and otherwise leaps to the next timer.

type Run = Readonly<TaskRun>;

/** Of timers that are due at the same moment, a wait ends before a deadline passes. */
const TIMERS = ["wake", "retry", "rerun", "sla", "timeout"] as const satisfies readonly TimerKind[];

const MAX_YEARS = 100;
const YEAR = 365 * DAY;

interface Timer extends Pending {
  readonly run: Run;
  readonly kind: (typeof TIMERS)[number];
}

/** Called when a step has nothing else to do. It makes one move, or finds that only the outside world can. */
export function advanceTest(draft: Draft): void {
  const { test, finished, suspended } = draft.execution;
  if (!test || finished || suspended || test.stopped !== undefined) return void (draft.isAtRest = true);
  const live = draft.list("live");
  const paused = live.filter(({ wait }) => wait === "pause");
  for (const run of paused) {
    const answer = mockOf(draft, run)?.answer;
    if (answer) return answerPause(draft, run, answer);
  }
  if (live.some(isBusy)) return void (draft.isAtRest = true);

  const timers = TIMERS.flatMap((kind) =>
    live.flatMap((run): Timer[] => {
      const pending = run.pending[kind];
      return pending ? [{ ...pending, run, kind }] : [];
    }),
  );
  const [next] = timers.sort((a, b) => a.dueAt - b.dueAt);
  if (next) return leapTo(draft, test, next, timers);
  const [stuck] = paused;
  if (!stuck) return void (draft.isAtRest = true);
  const remedy = draft.execution.parent ? "Mock the task that calls this flow" : 'Give it a fixture with an "answer"';
  stopTest(draft, `task "${stuck.taskId}" is paused, and nothing answers it. ${remedy}`);
}

function isBusy({ pending, wait, hosting }: Run): boolean {
  // A host holds its lease while the tasks inside it wait.
  const isWorking = pending.lease !== undefined && (hosting?.state !== "open" || hosting.offer !== undefined);
  return isWorking || pending.attempt !== undefined || wait === "child" || ERRAND_KINDS.some((kind) => pending[kind]);
}

function leapTo(draft: Draft, test: TestRun, { run, kind, serial, dueAt }: Timer, timers: readonly Timer[]): void {
  const { limits } = draft.settings;
  const leap = Math.max(0, dueAt - draft.now);
  const who = run.taskId === "" ? "the flow" : `task "${run.taskId}"`;
  if (test.waits >= limits.testWaits)
    return stopTest(
      draft,
      `${who} seems never to end. The case waited too often: ${describeLimit(limits, "testWaits")}`,
    );
  if (test.ahead + leap > MAX_YEARS * YEAR) return stopTest(draft, `${who} is still waiting after ${MAX_YEARS} years`);

  // If the event has to load something, this is all done again, and then there is no leap left to make.
  draft.now += leap;
  draft.execution.test = { ...test, ahead: test.ahead + leap };
  // Effects are stored by the real clock, on which the other timers have now come nearer.
  if (leap > 0) for (const one of timers) draft.expect(draft.edit(one.run), one.kind, one.dueAt, one.serial);
  applyEvent(draft, { type: "effectDue", taskRun: run.number, kind, serial });
  draft.execution.test = { ...draft.execution.test, waits: test.waits + 1 };
  draft.spent++;
}

import type { DataMap } from "../data/data.ts";
import { type Flow, taskOf } from "../flow/flow.ts";
import type { Task } from "../flow/task.ts";
import type { Limits } from "../limits.ts";
import { Answers } from "./answers.ts";
import type { ApprovalChange } from "./approval.ts";
import type { AttemptKey } from "./events.ts";
import type { Chore, ChoreType, Execution, LogLine, Note } from "./model.ts";
import { RunTable } from "./run-table.ts";
import { type ExecutionView, noteKey, type Snapshot } from "./snapshot.ts";
import type { State } from "./state.ts";
import { type EffectKind, isErrand, ROOT, type TaskRun } from "./task-run.ts";
import { timeIn } from "./testing/test-run.ts";

export interface EngineSettings {
  readonly limits: Limits;
  /** How long an attempt may go without word from its worker, in milliseconds. */
  readonly leaseTime: number;
  /** About how many small tasks one step may run before it commits and leaves the rest to the next. */
  readonly stepBudget: number;
  /** Variables that the operator gives every template: `envs`, `globals` and `kestra`. */
  readonly exposed: DataMap;
  /** What links to the web app start with. */
  readonly baseUrl: string;
  /** In [0, 1). */
  readonly random: () => number;
}

/**
 * The changes of one step, laid over a snapshot that it never touches.
 *
 * Reading may throw `NotLoaded`, after which the same piece of work is done again from its start. So every event and
 * chore reads all that it needs before it changes anything.
 */
export class Draft implements ExecutionView {
  readonly flow: Flow;
  readonly execution: Execution;
  readonly changed = new RunTable();
  readonly dropped = new Set<number>();
  readonly notes = new Map<string, Note>();
  readonly approvals = new Map<string, ApprovalChange>();
  readonly logs: LogLine[] = [];
  /** A stack, so that work goes depth first and what is left over stays small. */
  readonly chores: Chore[];
  /** Workers that will take on an attempt at once, which spares it the queue. */
  readonly claimants: { readonly name: string; readonly group?: string; readonly host?: number }[] = [];
  readonly claims = new Map<string, AttemptKey>();
  readonly accepted = new Set<string>();
  readonly stops: AttemptKey[] = [];
  readonly statesEntered: State[];
  private readonly lookedAhead = new Set<string>();
  /** How much of the step's budget is used. */
  spent = 0;
  /** By the execution's own clock, which only a test moves during a step. */
  now: number;
  /** False while a test may have a pause to answer or a wait to skip. */
  isAtRest: boolean;
  /** What the outside world has said, and the rendering done, for the event or chore in hand. */
  work: { readonly answers: Answers; readonly meter: { operations: number } };

  constructor(
    readonly snapshot: Snapshot,
    realTime: number,
    readonly settings: EngineSettings,
  ) {
    const { execution } = snapshot;
    this.now = timeIn(execution, realTime);
    this.isAtRest = !execution.test;
    this.flow = snapshot.flow;
    this.execution = { ...execution, version: execution.version + 1, root: { ...execution.root } };
    this.chores = [...execution.backlog];
    this.statesEntered = execution.version === 0 ? ["CREATED"] : [];
    this.work = this.freshWork();
  }

  freshWork(): Draft["work"] {
    return { answers: new Answers(this.settings.random), meter: { operations: 0 } };
  }

  run(number: number): Readonly<TaskRun> {
    return number === ROOT ? this.execution.root : (this.changed.get(number) ?? this.snapshot.run(number));
  }

  /** Undefined for a number that was never given out, or that a restart has dropped. */
  find(number: number): Readonly<TaskRun> | undefined {
    if (number > this.execution.taskRunCount || this.dropped.has(number)) return undefined;
    return number === ROOT ? this.execution.root : (this.changed.get(number) ?? this.snapshot.find(number));
  }

  latest(taskId: string, path: readonly string[]): Readonly<TaskRun> | undefined {
    const changed = this.changed.latest(taskId, path) ?? 0;
    if (changed > this.snapshot.execution.taskRunCount) return this.run(changed);
    if (changed > 0) this.lookAhead(taskId);
    const stored = this.snapshot.latest(taskId, path);
    return stored && this.run(stored.number);
  }

  /** The other lanes that the last step left over are about to ask the same, so that one load serves them all. */
  private lookAhead(taskId: string): void {
    if (this.lookedAhead.has(taskId)) return;
    const { snapshot } = this;
    const waiting = snapshot.execution.backlog.flatMap((chore) => snapshot.find(chore.taskRun) ?? []);
    snapshot.require(
      waiting.filter((run) => run.taskId === taskId).map(({ path }) => ({ kind: "latest", taskId, path })),
    );
    this.lookedAhead.add(taskId);
  }

  values(taskId: string, path: readonly string[]): [value: string, latest: number][] {
    const values = new Map(this.snapshot.values(taskId, path));
    for (const [value, latest] of this.changed.values(taskId, path)) {
      values.set(value, Math.max(latest, values.get(value) ?? 0));
    }
    return [...values];
  }

  under(taskIds: readonly string[], path: readonly string[]): Readonly<TaskRun>[] {
    const numbers = new Set([
      ...this.snapshot.under(taskIds, path),
      ...taskIds.flatMap((taskId) => this.changed.under(taskId, path)),
    ]);
    return Array.from(numbers, (number) => this.run(number));
  }

  /** Oldest first, from the root. `live` leaves out those that have ended. */
  list(which: "live" | "all"): Readonly<TaskRun>[] {
    const numbers = new Set([
      ROOT,
      ...this.snapshot.list(which),
      ...Array.from(this.changed.all(), (run) => run.number),
    ]);
    const runs = [...numbers].sort((a, b) => a - b).map((number) => this.run(number));
    return which === "all" ? runs : runs.filter((run) => run.endedAt === undefined);
  }

  readNotes(taskRun: number, keys: readonly string[]): unknown[] {
    const isStored = (key: string): boolean => {
      return taskRun <= this.snapshot.execution.taskRunCount && !this.notes.has(noteKey({ taskRun, key }));
    };
    this.snapshot.require(keys.filter(isStored).map((key) => ({ kind: "note", taskRun, key })));
    return keys.map((key) =>
      isStored(key) ? this.snapshot.note(taskRun, key) : this.notes.get(noteKey({ taskRun, key }))?.value,
    );
  }

  task(run: Readonly<TaskRun>): Task {
    return taskOf(this.flow, run.taskId);
  }

  /** This step's own copy of a task run, to change. */
  edit({ number }: Pick<TaskRun, "number">): TaskRun {
    if (number === ROOT) return this.execution.root;
    const run = this.changed.get(number) ?? { ...this.snapshot.run(number) };
    this.changed.put(run);
    return run;
  }

  setState(run: TaskRun, state: State): void {
    this.execution.retrying += Number(state === "RETRYING") - Number(run.state === "RETRYING");
    this.execution.paused += Number(state === "PAUSED") - Number(run.state === "PAUSED");
    run.state = state;
  }

  /** Calls for an effect. Its serial is the step that called for it, unless another is given. */
  expect(run: TaskRun, kind: EffectKind, dueAt: number = this.now, serial: number = this.execution.version): void {
    run.pending = { ...run.pending, [kind]: { serial, dueAt, group: kind === "attempt" ? run.group : undefined } };
  }

  settle(run: TaskRun, kind: EffectKind): void {
    if (run.pending[kind]) run.pending = { ...run.pending, [kind]: undefined };
  }

  /** Calls off all but errands, which others are counting on. */
  settleOwn(run: TaskRun): void {
    for (const kind of Object.keys(run.pending) as EffectKind[]) if (!isErrand(kind)) this.settle(run, kind);
  }

  later(type: ChoreType, run: Readonly<TaskRun>): void {
    this.chores.push({ type, taskRun: run.number });
  }
}

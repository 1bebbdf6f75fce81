import type { ShownTaskRun, StoredLogLine } from "@millrace/services";
import type { Progress } from "./progress.ts";

export interface NarratedRun extends Pick<
  ShownTaskRun,
  "number" | "taskId" | "path" | "state" | "createdAt" | "startedAt" | "endedAt"
> {
  readonly parent?: number;
  readonly attempts: readonly { readonly startedAt: number }[];
}

export type NarratedLine = Pick<StoredLogLine, "number" | "at" | "level" | "message" | "taskId" | "taskRun">;

/** Tells what is new in each reading of one execution, and keeps where the next reading starts. */
export class Narrator {
  /** The task runs up to this number have ended and been told. */
  endedUpTo = 0;
  lastLine = 0;
  private readonly runs = new Map<number, NarratedRun>();

  constructor(private readonly progress: Progress) {}

  /**
   * The lines must have been read after the task runs, so that one seen to have ended has all of its own among them.
   * `newest` is the last number that the reading of task runs is sure to have covered. It gives those that changed.
   */
  tell<Run extends NarratedRun>(current: readonly Run[], lines: readonly NarratedLine[], newest: number): Run[] {
    const { runs } = this;
    const changed = current.filter((run) => run.state !== runs.get(run.number)?.state);
    for (const run of current) runs.set(run.number, run);
    // A line of a task run that is newer than the list waits for the next round, when it can be named.
    const unnamed = lines.findIndex(({ taskRun }) => taskRun !== undefined && !runs.has(taskRun) && taskRun > newest);
    const shown = unnamed < 0 ? lines : lines.slice(0, unnamed);
    show(this.progress, runs, changed, shown);
    this.lastLine = shown.at(-1)?.number ?? this.lastLine;
    // The passes of a poll leave gaps in the numbers.
    const firstOpen = current.find(({ endedAt }) => endedAt === undefined);
    this.endedUpTo = firstOpen ? firstOpen.number - 1 : (current.at(-1)?.number ?? this.endedUpTo);
    return changed;
  }
}

/** Prints changes and lines in the order that they happened. Within one instant, a task run follows its own lines. */
function show(
  progress: Progress,
  runs: ReadonlyMap<number, NarratedRun>,
  changed: readonly NarratedRun[],
  lines: readonly NarratedLine[],
): void {
  // A task run that ends with its children comes after the last of them.
  const lastInside = new Map<number, number>();
  for (const { number, parent = 0 } of changed.toReversed()) {
    if (!lastInside.has(parent)) lastInside.set(parent, lastInside.get(number) ?? number);
  }
  const events = [
    ...lines.map((line) => ({
      order: [line.at, line.taskRun ?? 0, 1],
      print: () => progress.log(line, runs.get(line.taskRun ?? 0)),
    })),
    ...changed
      .filter(({ state, endedAt }) => endedAt !== undefined || state === "RUNNING" || state === "PAUSED")
      .map((run) => ({
        order:
          run.endedAt === undefined
            ? [run.attempts.at(-1)?.startedAt ?? run.createdAt, run.number, 0]
            : [run.endedAt, lastInside.get(run.number) ?? run.number, 2 + 1 / run.number],
        print: () => progress.taskRun(run),
      })),
  ];
  events.sort((a, b) => a.order.reduce((result, key, index) => result || key - (b.order[index] ?? 0), 0));
  for (const { print } of events) print();
}

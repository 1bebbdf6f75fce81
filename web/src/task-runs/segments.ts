import type { State } from "@/generated/graphql";

/** In milliseconds since the epoch. */
export interface Span {
  start: number;
  end: number;
}

export type Segment = Span & ({ kind: "queued" | "retryWait" } | { kind: "attempt"; state: State });

interface Timed {
  state: State;
  startedAt: string | null;
  endedAt: string | null;
}

interface TimedRun extends Timed {
  createdAt: string;
  attempts: (Timed & { startedAt: string })[];
}

/** A task run's life from its creation: the wait for a slot or a worker, each attempt, and the waits between them. */
export function segmentsOf(run: TimedRun, now: number): Segment[] {
  const time = (instant: string | null): number => (instant === null ? now : Date.parse(instant));
  const segments: Segment[] = [];
  function wait(kind: "queued" | "retryWait", start: number, end: number): void {
    if (end > start) segments.push({ kind, start, end });
  }

  wait("queued", time(run.createdAt), time(run.startedAt ?? run.endedAt));
  // What is around other tasks outlasts its own attempt by its `errors` and `finally`.
  const wasRetried =
    run.attempts.length > 1 || run.attempts.some(({ state }) => state !== run.state && state === "FAILED");
  const attempts = wasRetried ? run.attempts : run.startedAt === null ? [] : [run];
  for (const [index, { state, startedAt, endedAt }] of attempts.entries()) {
    segments.push({ kind: "attempt", state, start: time(startedAt), end: time(endedAt) });
    const next = attempts[index + 1];
    const isWaiting = run.endedAt === null && run.state !== "RUNNING";
    if (next ?? isWaiting) wait("retryWait", time(endedAt), time(next?.startedAt ?? null));
  }
  return segments;
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const UNITS: readonly { size: number; name: string; steps: number[] }[] = [
  { size: 1, name: "ms", steps: [1, 2, 5, 10, 20, 50, 100, 200, 500] },
  { size: SECOND, name: "s", steps: [1, 2, 5, 10, 15, 30] },
  { size: MINUTE, name: "min", steps: [1, 2, 5, 10, 15, 30] },
  { size: HOUR, name: "h", steps: [1, 2, 3, 6, 12] },
  { size: DAY, name: "d", steps: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000] },
];

export interface Tick {
  at: number;
  label: string;
}

/** At most this many round times within the span, counted from `origin`. */
export function ticksOf({ start, end }: Span, origin: number, most: number): Tick[] {
  for (const { size, name, steps } of UNITS) {
    const step = steps.find((one) => (end - start) / (one * size) <= most);
    if (step === undefined) continue;
    const ticks: Tick[] = [];
    for (let count = Math.ceil((start - origin) / size / step) * step; origin + count * size < end; count += step)
      ticks.push({ at: origin + count * size, label: count === 0 ? "0" : `${count.toLocaleString("en")} ${name}` });
    return ticks;
  }
  return [];
}

/** How far along the span a time is, in percent. */
export function percentOf(time: number, { start, end }: Span): number {
  return Math.min(100, Math.max(0, ((time - start) / Math.max(1, end - start)) * 100));
}

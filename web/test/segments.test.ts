import { expect, test } from "vitest";
import { segmentsOf, ticksOf } from "../src/task-runs/segments.ts";

const at = (time: number | null) => (time === null ? null : new Date(time).toISOString());
const timed = (state, start, end) => ({ state, startedAt: at(start), endedAt: at(end) });
const drawn = (run, attempts) =>
  segmentsOf({ createdAt: at(0), ...run, attempts }, 100).map(
    (segment) => `${segment.kind === "attempt" ? segment.state : segment.kind} ${segment.start}-${segment.end}`,
  );

test("time in the queue, each attempt and the waits between them are told apart", () => {
  expect(drawn(timed("SUCCESS", 10, 60), [timed("FAILED", 10, 20), timed("SUCCESS", 50, 60)])).toEqual([
    "queued 0-10",
    "FAILED 10-20",
    "retryWait 20-50",
    "SUCCESS 50-60",
  ]);
});

test("what has not ended reaches to now", () => {
  expect(drawn(timed("QUEUED", null, null), [])).toEqual(["queued 0-100"]);
  expect(drawn(timed("PAUSED", 0, null), [timed("RUNNING", 0, null)])).toEqual(["PAUSED 0-100"]);
  expect(drawn(timed("RETRYING", 0, null), [timed("FAILED", 0, 20)])).toEqual(["FAILED 0-20", "retryWait 20-100"]);
});

test("the axis is marked at round times since the start", () => {
  const labels = (start, end) => ticksOf({ start, end }, 1000, 5).map(({ label }) => label);
  expect(labels(1000, 8000)).toEqual(["0", "2 s", "4 s", "6 s"]);
  expect(labels(3_601_500, 7_201_500)).toEqual(["75 min", "90 min", "105 min", "120 min"]);
  expect(labels(1000, 1000)).toEqual([]);
});

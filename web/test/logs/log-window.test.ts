import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LogWindow, MOST_LINES } from "../../src/logs/log-window";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** A window on a log of numbered lines, whose server the test plays. */
async function open(count: number, place: Parameters<LogWindow["open"]>[0], finished = false) {
  const server = { count, finished, down: false, sent: 0, follower: undefined };
  const batch = (numbers: number[], hasNextPage: boolean) => {
    server.sent += numbers.length;
    const nodes = numbers.map((number) => ({ number, message: "" }));
    return { nodes, lineCount: server.count, pageInfo: { hasNextPage }, finished: server.finished, taskIds: [] };
  };
  const after = (from: number, size: number) =>
    batch(range(from + 1, Math.min(from + size, server.count)), from + size < server.count);
  const log = new LogWindow({
    async read(direction, from) {
      if (server.down) throw new Error("down");
      if (direction === "newer") return after(from ?? 0, 200);
      const last = Math.min((from ?? Infinity) - 1, server.count);
      return batch(range(Math.max(1, last - 199), last).reverse(), last > 200);
    },
    listen(cursor, listener) {
      server.follower = { cursor, ...listener };
      return () => (server.follower = undefined);
    },
    refusal: () => undefined,
  });
  const settle = () => vi.advanceTimersByTimeAsync(5000);
  log.open(place);
  await settle();
  return {
    log,
    server,
    settle,
    async write(lines: number) {
      server.count += lines;
      while (server.follower?.cursor() < server.count) server.follower.onBatch(after(server.follower.cursor(), 1000));
      await settle();
    },
    /** Its first and last line, once it is known to have all between them. */
    ends() {
      const numbers = log.snapshot().lines.map(({ number }) => number);
      expect(numbers).toEqual(range(numbers[0], numbers.at(-1)));
      expect(numbers.length).toBeLessThanOrEqual(MOST_LINES);
      return [numbers[0], numbers.at(-1)];
    },
  };
}

test("it opens on one page, and slides to the start and back", async () => {
  const { log, server, settle, ends } = await open(5000, "end", true);
  expect([ends(), server.sent, server.follower]).toEqual([[4801, 5000], 200, undefined]);
  for (; log.snapshot().hasOlder; await settle()) log.loadOlder();
  expect(ends()).toEqual([1, 3000]);
  for (; log.snapshot().hasNewer; await settle()) log.loadNewer();
  expect(ends()).toEqual([2001, 5000]);
});

test.each([
  ["start", [1, 200]],
  [1, [1, 200]],
  [2500, [2300, 2699]],
  [9999, [4801, 5000]],
] as const)("it opens at %s", async (place, expected) => {
  expect((await open(5000, place)).ends()).toEqual(expected);
});

test("following a flood skips what nobody would see", async () => {
  const { server, write, ends } = await open(10, "end");
  await write(1_000_000);
  await write(5);
  expect(ends()).toEqual([999_811, 1_000_015]);
  expect(server.sent).toBeLessThan(2000);
});

test("what is being read stays while lines pour in", async () => {
  const { log, write, settle, ends } = await open(10, "end");
  log.setFollowing(false);
  await write(10_000);
  expect([ends(), log.snapshot().hasNewer]).toEqual([[1, 2010], true]);
  log.open("end");
  await settle();
  await write(1);
  expect(ends()).toEqual([9811, 10_011]);
});

test("it goes on after a server's shutdown, and after a restart of the execution", async () => {
  const { log, server, write, settle, ends } = await open(10, "end");
  server.down = true;
  server.follower.onStop("ended");
  await write(5);
  expect([ends(), log.snapshot().interrupted]).toEqual([[1, 10], true]);
  Object.assign(server, { down: false, finished: true });
  await settle();
  expect([ends(), log.snapshot().interrupted, server.follower]).toEqual([[1, 15], false, undefined]);
  server.finished = false;
  log.resume();
  await settle();
  await write(2);
  expect(ends()).toEqual([1, 17]);
});

import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { paced } from "@/live/paced";

const page = Object.assign(new EventTarget(), { hidden: false });

beforeEach(() => {
  page.hidden = false;
  vi.stubGlobal("document", page);
  vi.useFakeTimers();
  return () => void vi.useRealTimers().unstubAllGlobals();
});

/** Each refresh takes 100 ms. */
function slowPacer() {
  const [starts, stopped, origin] = [[] as number[], new AbortController(), Date.now()];
  onTestFinished(() => stopped.abort());
  const refresh = () => {
    starts.push(Date.now() - origin);
    return new Promise((resolve) => setTimeout(resolve, 100));
  };
  return { ...paced(refresh, stopped.signal), starts, stop: () => stopped.abort() };
}

test("changes during a refresh make one more, after a rest of four times its length", async () => {
  const { soon, starts } = slowPacer();
  for (let count = 0; count < 5; count++) soon();
  await vi.advanceTimersByTimeAsync(5000);
  expect(starts).toEqual([0, 500]);
});

test("what the viewer asks for waits for the refresh under way, and not for the rest", async () => {
  const { soon, now, starts } = slowPacer();
  soon();
  now();
  soon();
  await vi.advanceTimersByTimeAsync(5000);
  expect(starts).toEqual([0, 100]);
});

test("a hidden page loads, and follows changes only once it is shown", async () => {
  const { soon, now, starts } = slowPacer();
  page.hidden = true;
  now();
  soon();
  await vi.advanceTimersByTimeAsync(5000);
  page.hidden = false;
  page.dispatchEvent(new Event("visibilitychange"));
  expect(starts).toEqual([0, 5000]);
});

test("nothing is refreshed once it is stopped", async () => {
  const { now, stop, starts } = slowPacer();
  now();
  now();
  stop();
  await vi.advanceTimersByTimeAsync(5000);
  expect(starts).toEqual([0]);
});

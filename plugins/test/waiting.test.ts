import { getEventListeners, once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { pause, withTimeLimit } from "../src/waiting.ts";

test("a time limit ends the work even if garbage is collected meanwhile", async () => {
  setFlagsFromString("--expose-gc");
  const outer = new AbortController().signal;
  const limited = withTimeLimit(30, outer, (signal) => once(new EventTarget(), "never", { signal }));
  setImmediate(runInNewContext("gc"));
  await expect(limited).rejects.toMatchObject({ cause: { name: "TimeoutError" } });
  expect(getEventListeners(outer, "abort")).toEqual([]);
});

test("a pause under a time limit throws the reason for which its task was stopped", async () => {
  const [task, reason] = [new AbortController(), new Error("killed")];
  const wait = () => withTimeLimit(60_000, task.signal, (signal) => pause(60_000, signal));
  const waiting = wait();
  task.abort(reason);
  await expect(waiting).rejects.toBe(reason);
  await expect(wait()).rejects.toBe(reason);
});

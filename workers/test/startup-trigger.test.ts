import type { RealtimeTrigger } from "@millrace/core";
import { describeWatch, getTrigger, listExecutions, saveFlow } from "@millrace/services";
import { expect, onTestFinished, test, vi } from "vitest";
import { newInstance, SETTINGS, source } from "../../services/test/instance.ts";
import { startWatching } from "../src/index.ts";
import { eventually } from "./installation.ts";

const KEY = { namespace: "tests", flowId: "test", triggerId: "up" };
const FLOW = "tasks: [{ id: a, type: core.log.Log, message: up }]\ntriggers: [{ id: up, type: core.trigger.Startup }]";

test("it fires when it is new and after a restart, but not when a running scheduler takes it again", async () => {
  const { app, actor, faults } = await newInstance({ now: Date.now, settings: { ...SETTINGS, pollTime: 20 } });
  await saveFlow(app, actor, source(FLOW));
  const type = app.catalog.findTrigger("core.trigger.Startup") as RealtimeTrigger;
  const { listen } = type;
  // With a signal that has aborted it returns once it has decided, which tells the test when to count.
  const listening = vi.spyOn(type, "listen");
  onTestFinished(() => void vi.restoreAllMocks());
  async function startedAfterOneHold() {
    let hasDecided = false;
    listening.mockImplementation(async (properties, abilities) => {
      await listen(properties, { ...abilities, signal: AbortSignal.abort() });
      hasDecided = true;
      await new Promise((resolve) => abilities.signal.addEventListener("abort", resolve));
    });
    const watching = startWatching(app, "realtime");
    await eventually(() => hasDecided).toBe(true);
    expect(describeWatch(app, await getTrigger(app, actor, KEY)).listening).toBe(true);
    await watching.stop();
    return (await listExecutions(app, actor, {}, {})).nodes.length;
  }
  expect([await startedAfterOneHold(), await startedAfterOneHold()]).toEqual([1, 1]);
  vi.spyOn(performance, "timeOrigin", "get").mockReturnValue(Date.now() + 1);
  expect([await startedAfterOneHold(), await startedAfterOneHold(), faults]).toEqual([2, 2, []]);
});

import { once } from "node:events";
import { defineRealtimeTrigger } from "@millrace/core";
import { z } from "zod";

export const startupTrigger = defineRealtimeTrigger({
  type: "core.trigger.Startup",
  summary: "Start the flow when the trigger is first saved, and each time the server starts.",
  properties: z.strictObject({}),
  outputs: z.object({ date: z.string().describe("When it fired.") }),
  examples: [{ title: "Warm a cache after each restart", properties: {} }],

  async listen(_, { cursor, emit, connected, now, signal }) {
    await connected();
    // The cursor is when it last fired. A scheduler that was running by then has only taken the trigger over.
    const [firedAt, startedAt] = [Number(cursor ?? 0), Math.floor(performance.timeOrigin)];
    if (firedAt < startedAt) {
      const variables = { date: new Date(now()).toISOString() };
      await emit({ variables, key: `after ${firedAt}`, cursor: BigInt(Math.max(Math.floor(now()), startedAt)) });
    }
    if (!signal.aborted) await once(signal, "abort");
  },
});

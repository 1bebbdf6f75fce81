import { z } from "zod";
import { condition, duration } from "../plugin/properties.ts";
import { MAX_DURATION } from "../time/duration.ts";
import { deferred } from "./schema/deferred.ts";

const common = {
  maxAttempts: z.int().min(1).optional().describe("The most attempts to make, the first included."),
  maxDuration: duration.optional().describe("No attempt starts later than this after the first."),
  warningOnRetry: z.boolean().default(false).describe("End in WARNING if it took more than one attempt."),
  behavior: z
    .enum(["RETRY_FAILED_TASK", "CREATE_NEW_EXECUTION"])
    .default("RETRY_FAILED_TASK")
    .describe("What is run again."),
  when: deferred(condition).optional().describe("Retry only if this is true. It sees `failure`."),
};

export const retryPolicy = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("constant"), interval: duration, ...common }).meta({ title: "retry" }),
  z
    .strictObject({
      type: z.literal("exponential"),
      interval: duration,
      maxInterval: duration.optional(),
      delayFactor: z.number().min(1).default(2),
      ...common,
    })
    .meta({ title: "retry" }),
  z
    .strictObject({ type: z.literal("random"), minInterval: duration, maxInterval: duration, ...common })
    .refine(({ minInterval, maxInterval }) => minInterval <= maxInterval, {
      path: ["maxInterval"],
      message: "must not be shorter than minInterval",
    })
    .meta({ title: "retry" }),
  z.strictObject({ type: z.literal("list"), intervals: z.array(duration).min(1), ...common }).meta({ title: "retry" }),
]);

export type RetryPolicy = z.output<typeof retryPolicy>;

/** The pause after this many attempts. Undefined once a list has run out. */
export function delayAfter(policy: RetryPolicy, made: number, random: () => number): number | undefined {
  switch (policy.type) {
    case "constant":
      return policy.interval;
    case "exponential": {
      const growth = Math.min(policy.delayFactor ** (made - 1), MAX_DURATION);
      return Math.min(policy.interval * growth, policy.maxInterval ?? MAX_DURATION);
    }
    case "random":
      return policy.minInterval + random() * (policy.maxInterval - policy.minInterval);
    case "list":
      return policy.intervals[made - 1];
  }
}

import { data, dataMap, defineTask, METRIC_TYPES, TaskFailure, toData, toText } from "@millrace/core";
import { z } from "zod";
import { readMetric } from "../scripts/messages.ts";

const entry = z.strictObject({
  type: z.enum(METRIC_TYPES).describe("Counters and timers of one name and tags add up. A gauge keeps its last value."),
  name: z.string().min(1).describe("What was measured."),
  value: data.describe("A number. A timer's is in seconds, or an ISO 8601 duration."),
  tags: dataMap.optional().describe("Names and values that tell it from others of its name."),
});

export const metricPublish = defineTask({
  type: "core.metric.Publish",
  summary: "Add measurements to the execution's metrics.",
  properties: z.strictObject({ metrics: z.array(entry).default([]).describe("The measurements.") }),
  outputs: z.object({}),
  examples: [
    {
      title: "Count the rows of a table",
      properties: { metrics: [{ type: "counter", name: "rows", value: 42, tags: { table: "orders" } }] },
    },
  ],

  run({ metrics }, abilities) {
    const read = metrics.map((given) => readMetric(toData(given)));
    const unusable = metrics.find((_, index) => !read[index]);
    if (unusable) {
      const problem = `the value of the metric "${unusable.name}" must be a number, not "${toText(unusable.value)}"`;
      return Promise.reject(new TaskFailure(problem));
    }
    for (const metric of read) if (metric) abilities.metric(metric);
    return Promise.resolve({});
  },
});

import type { Metric } from "@millrace/core";
import { expect, test } from "vitest";
import { outputsOf } from "./attempt.ts";

test("metrics are reported with their tags, and none is if one has no number", async () => {
  const reported: Metric[] = [];
  const publish = (metrics: object[]) =>
    outputsOf("core.metric.Publish", { metrics }, { metric: (metric) => void reported.push(metric) });
  const rows = { type: "counter", name: "rows", value: "3", tags: new Map([["year", 2042n]]) };
  await expect(publish([rows, { type: "gauge", name: "depth", value: "deep" }])).rejects.toThrow(
    'the value of the metric "depth" must be a number, not "deep"',
  );
  await publish([rows, { type: "timer", name: "load", value: "PT1M30S" }]);
  expect(reported).toEqual([
    { type: "counter", name: "rows", value: 3, tags: { year: "2042" } },
    { type: "timer", name: "load", value: 90, tags: {} },
  ]);
});

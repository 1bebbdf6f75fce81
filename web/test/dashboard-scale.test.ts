import { expect, test } from "vitest";
import { countScale, durationScale, formatRate } from "../src/dashboard/scale.ts";

test("an axis reaches the highest value in a few round steps, and never splits an execution", () => {
  expect(countScale(1)).toEqual({ top: 1, labels: ["0", "1"] });
  expect(countScale(130)).toEqual({ top: 150, labels: ["0", "50", "100", "150"] });
  expect(durationScale(0)).toEqual({ top: 1, labels: ["0", "1 ms"] });
  expect(durationScale(310_000)).toEqual({ top: 360_000, labels: ["0", "2 min", "4 min", "6 min"] });
});

test("only a rate with no failure at all reads as 100%", () => {
  expect([1, 0.99999, 0.58].map(formatRate)).toEqual(["100%", "99.9%", "58%"]);
});

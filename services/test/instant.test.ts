import { expect, test } from "vitest";
import { instant } from "../src/instant.ts";

test.each(["2030-02-29", "2030-04-31T09:00:00Z", "2030-13-01", "2030-01-31T09:00:00"])("%s is refused", (text) => {
  expect(() => instant("from", text)).toThrow('"from" must be a date');
});

test("a leap day is a date, and an offset may move an instant into another month", () => {
  expect(instant("from", "2032-02-29")).toBe(Date.UTC(2032, 1, 29));
  expect(instant("from", "2030-03-01T00:30:00+01:00")).toBe(Date.UTC(2030, 1, 28, 23, 30));
});

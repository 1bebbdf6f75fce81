import { compileTemplate, DEFAULT_LIMITS } from "@millrace/core";
import { expect, test } from "vitest";
import { expressionOf } from "@/outputs/expression";

test("plain names are joined by dots", () => {
  expect(expressionOf(["outputs", "a", "my-key", 2, "b"])).toBe("{{ outputs.a['my-key'][2].b }}");
});

test.each(["a", "1", "", "it's", "a\\", "\\'", "a\nb", '"#{x}"', "}} {{", "é", "null", "and", "in"])(
  "the copied expression reads the value under the key %j",
  (key) => {
    const scope = { now: 0, limits: DEFAULT_LIMITS, variable: () => new Map([[key, ["no", "found"]]]) };
    expect(compileTemplate(expressionOf(["outputs", key, 1])).evaluate(scope)).toBe("found");
  },
);

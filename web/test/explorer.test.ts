import { expect, test } from "vitest";
import { indentJson } from "../src/explorer/indent-json";
import { operationAt, readVariables } from "../src/explorer/operation";

test("an answer is laid out with its texts and numbers as they came", () => {
  const value = { a: ['x", {[:\\', {}, []], b: { c: null } };
  expect(indentJson(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
  expect(indentJson("[9007199254740993,1.0]\n")).toBe("[\n  9007199254740993,\n  1.0\n]");
});

test("the operation at the cursor is the one that runs", () => {
  const text = "# two\nquery A { a }\nmutation B {\n  b\n}";
  expect([1, 2, 4].map((line) => operationAt(text, line)?.name?.value)).toEqual(["A", "A", "B"]);
  expect(operationAt("{ a", 1)).toBeUndefined();
});

test.each(["{ a: 1 }", "[]", "null"])("%s is refused as variables", (text) => {
  expect(() => readVariables(text)).toThrow("must be a JSON object");
});

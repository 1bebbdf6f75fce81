import { expect, test } from "vitest";
import { excerpt, splitAtMatches } from "../../src/logs/message-text";

test("a search is plain text in any case", () => {
  expect(splitAtMatches("A.b (a.B) axb", "a.b")).toEqual(["", "A.b", " (", "a.B", ") axb"]);
  expect(splitAtMatches("É-[\\", "é-[\\")).toEqual(["", "É-[\\", ""]);
});

test("a long message is cut so that its first match shows", () => {
  const room = { lines: 2, characters: 100 };
  expect(excerpt("a\nb", "", room)).toBe("a\nb");
  expect(excerpt("a\nb\nc\nd\ne", "b", room)).toBe("a\nb…");
  expect(excerpt("a\nb\nc\nd\ne", "C", room)).toBe("…c\nd…");
  expect(excerpt(`${"x".repeat(500)}jam`, "jam", room)).toBe(`…${"x".repeat(40)}jam`);
});

import { expect, test } from "vitest";
import { flowsInFile } from "../src/flows/flow-files.ts";

test("a file with one flow is kept whole, in UTF-8 or UTF-16", () => {
  const text = "# Café\n---\nid: a\nscript: |\n  ---\n";
  for (const encoding of ["utf8", "utf16le"] as const)
    expect(flowsInFile("a.yaml", Buffer.from(`\uFEFF${text}`, encoding))).toEqual([["a.yaml", text]]);
});

test("a file with several is parted", () => {
  expect(flowsInFile("all.yaml", Buffer.from("---\r\nid: a\r\n---\r\n# b\r\nid: b\r\n---\r\n"))).toEqual([
    ["all.yaml, flow 1", "id: a\r\n"],
    ["all.yaml, flow 2", "# b\r\nid: b\r\n"],
  ]);
});

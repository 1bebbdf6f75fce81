import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { split, type SplitRule } from "../../src/files/split.ts";

/** A byte at a time, so that every ending and mark falls across chunks. */
async function parts(content: string | Buffer, rule: SplitRule, encoding: BufferEncoding = "utf8") {
  const found = [];
  const bytes = Readable.from([...Buffer.from(content)].map((byte) => Buffer.of(byte)));
  for await (const part of split(bytes, rule)) found.push((await buffer(part)).toString(encoding));
  return found;
}

test.each<[SplitRule, string[]]>([
  [{ rows: 2 }, ["a1\nb2\n", "a3\né4\n", "a5\n"]],
  [{ rows: 3, separator: ";" }, ["a1;b2;a3;", "é4;a5;"]],
  [{ bytes: "7" }, ["a1\nb2\na3\n", "é4\na5\n"]],
  [{ bytes: "1KB", rows: 1 }, ["a1\nb2\na3\né4\na5\n"]],
  [{ partitions: 2 }, ["a1\na3\na5\n", "b2\né4\n"]],
  [{ partitions: 9 }, ["a1\n", "b2\n", "a3\n", "é4\n", "a5\n"]],
  [{ regexPattern: "^([aé])" }, ["a1\na3\na5\n", "é4\n"]],
])("%j, whatever ends the lines", async (rule, expected) => {
  expect(await parts("a1\nb2\r\na3\ré4\r\na5", rule)).toEqual(expected);
  expect(await parts("", rule)).toEqual([]);
});

test("marks are dropped, UTF-16 becomes UTF-8, and other encodings keep their bytes", async () => {
  const wide = Buffer.from("\uFEFFé\r\n\r\n上\r\n", "utf16le");
  for (const content of ["\uFEFFé\n\n上\n", wide, Buffer.from(wide).swap16()]) {
    expect(await parts(content, { rows: 1 })).toEqual(["é\n", "\n", "上\n"]);
  }
  expect(await parts(Buffer.from("é\nü", "latin1"), { rows: 1 }, "latin1")).toEqual(["é\n", "ü\n"]);
});

test("a rule that can't be followed says why", async () => {
  await expect(parts("a", {})).rejects.toThrow("say how to split");
  await expect(parts("a", { bytes: "big" })).rejects.toThrow("a size such as");
  await expect(parts("a", { regexPattern: "a" })).rejects.toThrow("needs a group");
});

test("the keys of groups do not keep their rows in memory", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const heap = () => (collect(), process.memoryUsage().heapUsed);
  let growth = Infinity;
  async function* rows() {
    const before = heap();
    for (let row = 0; row < 60; row++) yield Buffer.from(`customer-number-${row} ${"x".repeat(500_000)}\n`);
    growth = heap() - before;
  }
  const parts = [];
  for await (const part of split(rows(), { regexPattern: "^(\\S+)" })) parts.push(part);
  expect(parts).toHaveLength(60);
  expect(growth).toBeLessThan(15_000_000);
});

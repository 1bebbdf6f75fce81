import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { decompressed } from "../../src/tasks/compress/compression.ts";
import { needs } from "../needs.ts";

async function* chunks(bytes: Buffer, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield await Promise.resolve(bytes.subarray(at, at + size));
}

describe.for([
  ["BZIP2", "bzip2"],
  ["XZ", "xz"],
  ["ZSTD", "zstd"],
] as const)("%s", ([kind, program]) => {
  const pack = (input: Buffer | string) => execFileSync(program, ["-1c"], { input, maxBuffer: 1e8 });
  const unpack = (bytes: Buffer, size = 65_536) => buffer(decompressed(chunks(bytes, size), kind));

  test("what its own program wrote is read, also several streams in chunks of any size", async (context) => {
    needs(program, context);
    // bzip2's decoder begins before the end of a file only if that is over 2 MiB.
    const content = Buffer.concat([randomBytes(kind === "BZIP2" ? 2_300_000 : 200_000), Buffer.alloc(300_000, "YZ")]);
    expect((await unpack(pack(content))).equals(content)).toBe(true);
    const joined = Buffer.concat(["one ", "", "two"].map(pack));
    for (const size of [1, 7, 1000]) expect(String(await unpack(joined, size))).toBe("one two");
  });

  test("a file that is cut short, empty or something else fails", async (context) => {
    needs(program, context);
    const whole = pack(randomBytes(5000));
    for (const bad of [whole.subarray(0, 2500), whole.subarray(0, 8), Buffer.alloc(0), Buffer.alloc(100, "text")])
      await expect(unpack(bad)).rejects.toThrow(`can't be read as ${kind}`);
  });

  test("a reader may stop early in a file that unpacks to 20 GB", async (context) => {
    needs(program, context);
    const bomb = Buffer.concat(Array(10_000).fill(pack(Buffer.alloc(2_000_000))));
    const reading = decompressed(chunks(bomb, 65_536), kind)[Symbol.asyncIterator]();
    expect((await reading.next()).value.length).toBeLessThanOrEqual(131_072);
    await reading.return();
    expect(String(await unpack(pack("next")))).toBe("next");
  });
});

test("a ZSTD file may not ask for any amount of memory", async (context) => {
  needs("zstd", context);
  const greedy = execFileSync("zstd", ["-c", "--long=30"], { input: randomBytes(100) });
  await expect(buffer(decompressed(chunks(greedy, 1000), "ZSTD"))).rejects.toThrow("window of more than 128 MiB");
});

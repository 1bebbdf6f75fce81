import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { Ledger } from "../../src/tasks/pipeline/fs/ledger.ts";
import type { SourceFile, Topic } from "../../src/tasks/pipeline/fs/topic.ts";
import { folderOf } from "./files.ts";

function open(kept?: AsyncIterable<Uint8Array>) {
  const { path } = folderOf({});
  return Ledger.open((name) => join(path, name), kept);
}

const unread = (ledger: Ledger, keys: string[]) =>
  ledger.unread({ identity: "topic" } as Topic, Readable.from(keys.map((key) => ({ key, version: "1" }))));
const keysOf = async (files: AsyncIterable<SourceFile>) => (await Readable.from(files).toArray()).map(({ key }) => key);

test("a checkpoint from the middle of a look has what came before, and not the file in hand", async () => {
  // In UTF-16 the last two sort the other way round.
  const all = [...Array.from({ length: 4000 }, (_, at) => `in/${1000 + at}`), "in/\uFF21", "in/😀"];
  const late = ["in/1001", "in/3000", "in/4000", "in/\uFF21"];
  const ledger = await open();
  await keysOf(
    unread(
      ledger,
      all.filter((key) => !late.includes(key)),
    ),
  );
  await ledger.turn();

  let middle: Awaited<ReturnType<Ledger["snapshot"]>> | undefined;
  const found = [];
  for await (const { key } of unread(ledger, all)) {
    found.push(key);
    if (key === "in/3000") middle = await ledger.snapshot();
  }
  expect(found).toEqual(late);
  expect(await keysOf(unread(await open(middle?.()), all))).toEqual(late.slice(1));
  await ledger.turn();
  expect(await keysOf(unread(ledger, all))).toEqual([]);
});

import { expect, test } from "vitest";
import { realFiles } from "../tasks/files.ts";
import { keptCheckpoints, recordsOf } from "./files.ts";

test("stored and namespace files are read once, and again when one is written with the same size", async () => {
  const { abilities, save } = await realFiles();
  const { files, namespaceFiles } = abilities;
  const given = { files, namespaceFiles, checkpoints: keptCheckpoints() };
  const stage = { topics: `${await save("a.csv", "n\nstored\n")}, nsfile:///`, meta: { checkpoint: true } };
  await namespaceFiles.write("tests", "in/b.json", '{"n":"one"}');
  expect(await recordsOf(stage, given)).toEqual([{ n: "stored" }, { n: "one" }]);
  expect(await recordsOf(stage, given)).toEqual([]);
  await namespaceFiles.write("tests", "in/b.json", '{"n":"two"}');
  expect(await recordsOf(stage, given)).toEqual([{ n: "two" }]);
  expect(await recordsOf({ topics: "nsfile:///in", format: "list" }, given)).toMatchObject([
    { key: "in/b.json", size: 11, bucket: null, lastModifiedUnixMilli: expect.any(Number) },
  ]);
});

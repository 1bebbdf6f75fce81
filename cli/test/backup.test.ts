import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { emptyDatabase, sql } from "../../prisma/test/empty-database.ts";
import { newInstance } from "../../services/test/instance.ts";
import { folderWith, millrace } from "./command.ts";

const FLOW = `
labels: { team: "sa\\"les" }
concurrency: { limit: 1 }
tasks:
  - { id: say, type: core.log.Log, message: "a\\nb \\u2028 \\\\ é😀" }
  - { id: each, type: core.flow.ForEach, values: [1, 2], tasks: [{ id: nap, type: core.flow.Sleep, duration: PT1H }] }`;

async function contentsOf(url: string) {
  const contents = {};
  const tables = await sql(
    url,
    "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename !~ '^_|^installation|^processes|^theirs'",
  );
  for (const { tablename } of tables)
    contents[tablename] = await sql(url, `SELECT * FROM ${tablename} t ORDER BY t::text`);
  return contents;
}

async function backedUp() {
  const { url, start } = await newInstance();
  const [id] = [await start(FLOW), await start(FLOW)];
  await sql(
    url,
    "INSERT INTO log_lines SELECT tenant_id, id, n, now(), 'INFO', 1, 'say', 1, repeat('é', 999) FROM executions, generate_series(100, 1500) n WHERE id = $1",
    [id],
  );
  await sql(url, "CREATE TABLE theirs AS SELECT 1 AS one");
  const folder = folderWith();
  const run = (args: string, on?: string) =>
    millrace(args.split(" "), folder, on ? { MILLRACE_DATABASE_URL: on } : {}).ended;
  expect(await run("backup a.gz", url)).toMatchObject({ code: 0, stdout: expect.stringContaining("master key") });
  return { url, folder, run };
}

test("every row survives a trip through the embedded database and out again, and sequences go on from there", async () => {
  const { url, folder, run } = await backedUp();
  const copy = await emptyDatabase();
  expect(await run("restore a.gz --data-dir new")).toMatchObject({ code: 0, stderr: "" });
  expect(await run("backup b.gz --data-dir new")).toMatchObject({ code: 0, stderr: "" });
  expect(await run("restore b.gz", copy)).toMatchObject({ code: 0, stderr: "" });
  expect(await contentsOf(copy)).toEqual(await contentsOf(url));
  expect(await sql(copy, "SELECT nextval('slots_position_seq') - max(position) AS step FROM slots")).toEqual([
    { step: "1" },
  ]);
  expect(statSync(join(folder, "b.gz")).mode & 0o777).toBe(0o600);
  expect(existsSync(join(folder, "new/postgres/data/postmaster.pid"))).toBe(false);
});

test("a bad file, a full installation or a taken name is refused, and nothing changes", async () => {
  const { url, folder, run } = await backedUp();
  const [packed, target] = [readFileSync(join(folder, "a.gz")), await emptyDatabase()];
  const text = gunzipSync(packed).toString();
  const refused = (code: number, words: string) => ({ code, stderr: expect.stringContaining(words) });
  for (const [content, words] of [
    [packed.subarray(0, -4), "cut short"],
    [gzipSync(text.replace(/\d+\n$/, "")), "cut short"],
    [gzipSync(text.replace('"migrations":[', '"migrations":["9999_later",')), "newer Millrace"],
    [gzipSync("hello\n"), "not a Millrace backup"],
  ] as const) {
    writeFileSync(join(folder, "bad.gz"), content);
    expect(await run("restore bad.gz", target)).toMatchObject(refused(1, words));
  }
  expect(Object.values(await contentsOf(target)).flat()).toEqual([]);

  expect(await run("restore a.gz", url)).toMatchObject(refused(1, "not empty"));
  expect(await run("backup a.gz", url)).toMatchObject(refused(2, "already exists"));
  expect(await run("backup no/c.gz", url)).toMatchObject(refused(1, "no such file or folder"));
  expect(await run("backup c.gz")).toMatchObject(refused(2, "no database"));
  expect(readdirSync(folder)).toEqual(["a.gz", "bad.gz"]);
});

import { writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readDagFolder } from "../../src/import/airflow/dag-folder.ts";
import { findHandler } from "../../src/import/sweep/handlers.ts";
import { folderWith } from "../command.ts";

const TEXT = "# café\r\napache-airflow==2.9\r\nsix==1.16.0 \\\r\n  --hash=sha256:00\r\n-i https://me:hunter-2@host\r\n";

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-16", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
])("every importer reads a requirements.txt in %s, with its hashes and options", async (_, bytes) => {
  const folder = folderWith({ "main.py": "from airflow import DAG" });
  writeFileSync(join(folder, "requirements.txt"), bytes);
  const { requirements, findings } = await readDagFolder(folder);
  expect(requirements).toEqual(["six==1.16.0"]);
  expect(findings.map(({ message }) => message)).toEqual([
    "--hash is left out of dependencies",
    "-i is left out of dependencies",
  ]);
  expect((await findHandler(basename(folder), dirname(folder))).dependencies).toEqual([
    "apache-airflow==2.9",
    "six==1.16.0",
  ]);
});

import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith, millrace } from "./command.ts";
import { unpackFolder } from "./data-folders/archive.ts";
import { writeDataFolder } from "./data-folders/write.ts";
import { eventually, startServer } from "./server.ts";

// Each archive is a whole data folder, PostgreSQL's own files included, as the version in its name left it.
const FOLDER = new URL("data-folders/", import.meta.url);
const ARCHIVES = readdirSync(FOLDER).filter((name) => name.endsWith(".tar.br"));

const version = process.env.WRITE_DATA_FOLDER;
if (version)
  test("this version writes a data folder", { timeout: 300_000 }, () =>
    writeDataFolder(new URL(`${version}.tar.br`, FOLDER)),
  );

test("the first version's data folder is kept", () => expect(ARCHIVES).toContain("0.1.0.tar.br"));

test.for(ARCHIVES)("the data folder %s opens whole, and its work goes on", async (name) => {
  const folder = folderWith();
  await unpackFolder(new URL(name, FOLDER), folder);
  const opened = Date.now();
  const server = await startServer(folder, {}, ["--data-dir", ".", "--roles", "api,worker,scheduler"]);
  const newest = async (flowId: string) =>
    (await server.ask(`{ executions(filter: { flowId: "${flowId}" }) { nodes { id state outputs createdAt } } }`))
      .nodes[0];

  const { id, state } = await newest("test");
  expect(state).toBe("PAUSED");
  await server.ask(`mutation { resumeExecution(id: "${id}", inputs: { word: "onward" }) { id } }`);
  await eventually(() => newest("test")).toMatchObject({ id, state: "SUCCESS" });
  expect((await newest("test"))["outputs"]).toEqual({
    file: "stored é😀",
    namespaceFile: "n\n1\n2\n",
    secret: true,
    sealedOutput: true,
    key: 41,
    gathered: 4,
    word: "onward",
  });

  await eventually(() => newest("sleeping")).toMatchObject({ state: "SUCCESS" });
  await eventually(async () => {
    const run = await newest("scheduled");
    return run?.["state"] === "SUCCESS" && Date.parse(run["createdAt"]) >= opened;
  }).toBe(true);

  // The checkpoint remembers the file that was read.
  expect(await newest("incremental")).toMatchObject({ outputs: { read: 2 } });
  await server.ask('mutation { startExecution(input: { namespace: "tests", flowId: "incremental" }) { id } }');
  await eventually(() => newest("incremental")).toMatchObject({ state: "SUCCESS", outputs: { read: 0 } });

  await server.signal("SIGINT");
  expect(await millrace(["verify-audit", "--data-dir", "."], folder).ended).toMatchObject({ code: 0, stderr: "" });
});

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import * as services from "@millrace/services";
import pg from "pg";
import { expect, test } from "vitest";
import { addMember, source } from "../../services/test/instance.ts";
import { folderWith } from "./command.ts";
import { serveForCli } from "./in-process.ts";

const says = (message: string) => `tasks:\n  - id: say\n    type: core.log.Log\n    message: ${message}\n`;
const calls = (id: string) =>
  `tasks:\n  - id: call\n    type: core.flow.Subflow\n    namespace: shop\n    flowId: ${id}\n`;
const flow = (id: string, body = says("hi"), namespace = "shop") => source(body, id, namespace);
const USES = "tasks:\n  - { id: use, type: core.flow.Template, namespace: shop, templateId: part }\n";
const DAILY = 'triggers: [{ id: daily, type: core.trigger.Schedule, cron: "0 0 * * *" }]\n';
const command = "triggers: [{ id: slash, type: slack.Command, command: /ship }]\n";

function put(root: string, files: Record<string, string | Buffer>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}
const folder = (files = {}) => put(folderWith(), files);
const told = ({ changes }) =>
  changes.filter(({ action }) => action !== "UNCHANGED").map((one) => `${one.action} ${one.namespace}/${one.name}`);

async function open() {
  const served = await serveForCli();
  const { app, actor, cli } = served;
  return {
    ...served,
    deploy: (root: string, ...more: string[]) => cli(["deploy", root, "--json", ...more]).json(),
    stored: async () =>
      (await services.listDeployedItems(app, actor, [], {})).nodes.map(
        (one) => `${one.namespace}/${one.name}@${one.revision}`,
      ),
    write: (path: string, content: string) =>
      services.writeNamespaceFile(app, actor, { namespace: "shop", path, body: [Buffer.from(content)] }),
    blobs: () =>
      readdirSync(served.folder, { recursive: true, withFileTypes: true }).filter((one) => one.isFile()).length,
  };
}

test("a folder is deployed once, a dry run shows a diff, and what was pulled deploys as no change", async () => {
  const { app, actor, cli, deploy, stored, write, blobs, ask } = await open();
  const bytes = Buffer.from([0, 255, 1]);
  const root = folder({
    "a.yml": Buffer.from(`\uFEFF${flow("a", calls("b") + DAILY).replaceAll("\n", "\r\n")}`, "utf16le"),
    "deep/b.yaml": flow("b"),
    "c.yaml": flow("c", USES),
    "_templates/part.yaml": flow("part"),
    "shop/_files/q/100% é.sql": "select 1\n",
    "shop/_files/data.yaml": bytes,
    "shop/_files/x.pyc": "",
    "shop/_files/keep.pyc": "",
    ".github/ci.yml": "on: push",
    "drafts/bad.yaml": "no",
    ".kestraignore": "# not these\r\n/drafts/\r\n*.pyc\r\n!keep.pyc\r\n",
  });
  expect(told(await deploy(root, "--dry-run"))).toHaveLength(7);
  expect(await stored()).toEqual([]);
  expect(await deploy(root)).toMatchObject({ applied: true, problems: [] });
  const first = ["data.yaml", "keep.pyc", "q/100% é.sql", "a", "b", "c", "part"].map((name) => `shop/${name}@1`);
  expect(await stored()).toEqual(first);
  const scheduled = await app.database.of(actor.tenant).flows.withTriggers("schedule");
  expect(scheduled.map(({ flowId }) => flowId)).toEqual(["a"]);
  expect(await text((await services.openFile(app, actor, "nsfile://shop/q/100%25 é.sql")).body)).toBe("select 1\n");

  expect((await cli(["deploy", root])).stdout).toBe("Deployed: 0 created, 0 updated, 0 deleted, 7 unchanged.\n");
  expect([await stored(), blobs()]).toEqual([first, 3]);
  const audited = JSON.stringify(await ask("{ auditLog { nodes { action } } }"));
  expect([audited.match(/deployment\.apply/g).length, audited.match(/flow\.save/g).length]).toEqual([1, 3]);

  put(root, { "deep/b.yaml": flow("b", says("bye")), "shop/_files/q/100% é.sql": "select 2\n" });
  const { stdout } = await cli(["deploy", root, "--dry-run"]);
  expect(stdout).toContain("-select 1\n+select 2\n");
  expect(stdout).toContain("update flow shop/b\n--- a/shop/b\n+++ b/shop/b\n@@ -3,4 +3,4 @@\n");
  expect(stdout).toContain("-    message: hi\n+    message: bye\n");
  expect([await stored(), blobs()]).toEqual([first, 3]);

  await write(".hidden/left", "out");
  const copy = join(folder(), "new");
  expect((await cli(["pull", copy])).stdout).toContain("7 created, 0 updated, 0 unchanged, 0 kept, 1 left out");
  expect(readFileSync(join(copy, "shop/_files/data.yaml"))).toEqual(bytes);
  const again = await deploy(copy, "--prune");
  expect([again.applied, again.problems, told(again)]).toEqual([true, [], []]);
});

test("every problem is told at once, and nothing is saved", async () => {
  const { app, actor, cli, stored, write, deploy } = await open();
  await write("taken", "a file");
  const root = folder({
    "a.yaml": flow("a", calls("b")),
    "b.yaml": flow("b", calls("a")),
    "c.yaml": flow("c", says("hi").replace("message", "mesage")),
    "d.yaml": flow("a"),
    "e.yaml": Buffer.from([0x61, 0x62, 0xff]),
    "f.yaml": flow("f", `${USES}  - { id: say, type: core.log.Log, message: twice }\n`),
    "good.yaml": flow("good"),
    "_templates/part.yaml": flow("part"),
    "shop/_files/taken/inside": "x",
  });
  const { code, stderr } = await cli(["deploy", root]);
  expect(code).toBe(2);
  for (const problem of [
    "a.yaml:1:5  its subflows would call it back: shop/a → shop/b → shop/a",
    'c.yaml:6:5  task "say": unknown property "mesage"',
    "d.yaml:1:5  the flow shop/a is also in a.yaml",
    "e.yaml  line 1 is not valid UTF-8",
    "f.yaml:1:5  it does not fit with its templates",
    "inside  taken/inside can't be a file while taken is one",
  ])
    expect(stderr).toContain(problem);

  // Refused in the transaction, after the flow has been written.
  const files = [{ file: "f", namespace: "shop", path: "new", sha256: "0".repeat(64) }];
  const sources = [{ kind: "FLOW", file: "g", source: flow("good") }] as const;
  const { problems } = await services.deploy(app, actor, { sources, files, namespaces: [], dryRun: false });
  expect(problems).toMatchObject([{ file: "f", message: expect.stringContaining("its content is needed") }]);

  const bob = await addMember(app, actor, "bob", { editor: "shop" });
  const { uri } = await services.uploadFile(app, actor, { namespace: "shop", name: "mine", body: [Buffer.from("x")] });
  const borrowed = {
    sources: [],
    files: [{ ...files[0], sha256: undefined, upload: uri }],
    namespaces: [],
    dryRun: false,
  };
  expect((await services.deploy(app, bob, borrowed)).problems[0].message).toContain("you have no upload");
  const wide = folder({ "a.yaml": flow("a"), "b.yaml": flow("b", says("hi"), "bank") });
  expect((await cli(["deploy", wide], { env: { MILLRACE_TOKEN: bob.secret } })).code).toBe(3);
  expect(await stored()).toEqual(["shop/taken@1"]);
  expect(told(await deploy(wide, "--namespace", "shop"))).toEqual(["CREATE shop/a"]);
});

test("pruning takes only what is absent, where the folder has something", async () => {
  const { cli, deploy, stored, write } = await open();
  const others = { "eu.yaml": flow("eu", says("hi"), "shop.eu"), "bank.yaml": flow("pay", says("hi"), "bank") };
  await deploy(
    folder({ "a.yaml": flow("a"), "b.yaml": flow("b"), "c.yaml": flow("c", says("hi") + command), ...others }),
  );
  await write("report", "made by a flow");
  const before = await stored();
  expect((await cli(["deploy", folder(), "--prune", "--namespace", "shop"])).code).toBe(2);
  const calling = await deploy(folder({ "a.yaml": flow("a", calls("b")) }), "--prune");
  expect(calling.problems[0]).toMatchObject({ line: 7, column: 13, message: "it calls shop/b, which would be pruned" });
  expect(await stored()).toEqual(before);

  const pruned = await deploy(folder({ "a.yaml": flow("a", says("hi") + command), "c.yaml": flow("c") }), "--prune");
  expect(told(pruned)).toEqual(["UPDATE shop/a", "DELETE shop/b", "UPDATE shop/c"]);
  expect(pruned.problems).toMatchObject([
    { severity: "WARNING", message: expect.stringContaining("files in shop stay") },
  ]);
  await deploy(folder({ "_templates/part.yaml": flow("part") }));
  const using = await deploy(folder({ "a.yaml": flow("a", USES) }), "--prune", "--allow-empty");
  expect(using.problems).toMatchObject([{ message: "it uses the template shop/part, which would be pruned" }]);
  await deploy(folder(), "--prune", "--allow-empty", "--namespace", "shop");
  expect(await stored()).toEqual(["bank/pay@1", "shop.eu/eu@1"]);
});

test("a test suite is checked against its flow as that will be, and goes with it", async () => {
  const { cli, deploy, stored } = await open();
  const suite = (task: string) =>
    flow(
      "checks",
      `flowId: a\ntestCases:\n  - id: one\n    type: io.kestra.core.tests.flow.UnitTest\n    fixtures:\n      tasks: [{ id: ${task} }]\n    assertions: [{ value: a, equalTo: a }]\n`,
    );
  const root = folder({ "a.yaml": flow("a"), "b.yaml": flow("b"), "a.test.yaml": suite("sya") });
  expect((await deploy(root)).problems).toMatchObject([{ severity: "ERROR", file: "a.test.yaml", line: 8 }]);
  expect(told(await deploy(put(root, { "a.test.yaml": suite("say") })))).toContain("CREATE shop/checks");
  const copy = folder();
  await cli(["pull", copy]);
  expect(readFileSync(join(copy, "shop/_tests/checks.yaml"), "utf8")).toBe(suite("say"));
  rmSync(join(root, "a.yaml"));
  expect((await deploy(root, "--prune")).problems).toMatchObject([{ message: "there is no flow shop/a" }]);
  rmSync(join(root, "a.test.yaml"));
  expect(told(await deploy(root, "--prune"))).toEqual(["DELETE shop/a", "DELETE shop/checks"]);
  expect(await stored()).toEqual(["shop/b@1"]);
});

test("a file from before there were digests is found unchanged, and lists go on from a cursor", async () => {
  const { app, actor, url, write, deploy, blobs } = await open();
  await write("q/one", "1");
  await write("q/two", "2");
  const client = new pg.Client(url);
  await client.connect();
  await client.query("UPDATE blobs SET sha256 = NULL").finally(() => client.end());
  const root = folder({ "_files/q/one": "1", "a.yaml": flow("a") });
  expect([told(await deploy(root, "--namespace", "shop")), blobs()]).toEqual([["CREATE shop/a"], 2]);
  const { endCursor: after } = await services.listDeployedItems(app, actor, [], { first: 1 });
  const { nodes } = await services.listDeployedItems(app, actor, [], { after });
  expect(nodes).toMatchObject([
    { name: "q/two", sha256: createHash("sha256").update("2").digest("hex") },
    { name: "a" },
  ]);
});

test("pull spares local edits, and writes through no symlink", async () => {
  const { app, actor, cli, write } = await open();
  await services.saveFlow(app, actor, flow("a"));
  await write("q/one", "1");
  const root = folder({ "mine/first.yml": flow("a").replaceAll("\n", "\r\n") });
  const pull = async (...more: string[]) => told(await cli(["pull", root, "--json", ...more]).json());
  const read = (path: string) => readFileSync(join(root, path), "utf8");
  expect(await pull()).toEqual(["CREATE shop/q/one"]);

  await services.saveFlow(app, actor, flow("a", says("theirs")));
  put(root, { "shop/_files/q/one": "edited" });
  expect(await pull()).toEqual(["KEEP shop/q/one", "UPDATE shop/a"]);
  expect(read("mine/first.yml")).toContain("theirs");
  await write("q/one", "2");
  expect(await cli(["pull", root])).toMatchObject({ code: 5, stderr: expect.stringContaining("q/one differs") });
  expect(read("shop/_files/q/one")).toBe("edited");
  await pull("--force");
  expect(read("shop/_files/q/one")).toBe("2");

  const outside = folder();
  rmSync(join(root, "shop/_files/q"), { recursive: true });
  symlinkSync(outside, join(root, "shop/_files/q"));
  expect(await cli(["pull", root, "--force"])).toMatchObject({
    code: 5,
    stderr: expect.stringContaining("is a symlink"),
  });
  expect(readdirSync(outside)).toEqual([]);
  expect((await cli(["deploy", root])).stderr).toContain("a symlink to a folder is not followed");
});

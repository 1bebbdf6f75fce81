import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_LIMITS } from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { expect, test } from "vitest";
import { needs } from "../../../plugins/test/needs.ts";
import { filesBeside } from "../../src/folder-files.ts";
import { importPath } from "../../src/import/import-path.ts";
import { folderWith } from "../command.ts";
import { command, serveForCli } from "../in-process.ts";

const env = { PATH: process.env.PATH };
const dag = (id: string, body: string, more = "") =>
  `from airflow.sdk import DAG, task, BashOperator, Variable\nwith DAG("${id}"${more}):\n${body.replace(/^/gm, "    ")}\n`;
const GOOD = dag("good", "task(lambda: 1, task_id='one')()");
const run = (...args: string[]) => command(["import", ...args], { env });

test("it writes what deploy takes, the same each time, and replaces nothing unless forced", async (context) => {
  needs("python3", context);
  const [dags, out] = [folderWith({ "good.py": GOOD, ".env": "TOKEN=1" }), folderWith()];
  const args = [dags, "--out", out, "--namespace", "data.eng"];
  expect(await run(...args, "--json").json()).toMatchObject({
    flows: [{ id: "good", path: "data.eng/good.yaml", converted: true, tasks: { one: "one" } }],
    files: ["good.py"],
    findings: [],
  });
  const flow = join(out, "data.eng/good.yaml");
  expect(readFileSync(join(await filesBeside(flow), "good.py"), "utf8")).toBe(GOOD);
  expect(await run(...args)).toMatchObject({ code: 0, stdout: expect.stringContaining("1 flow, 1 converted in full") });

  writeFileSync(flow, "edited");
  expect(await run(...args)).toMatchObject({ code: 5, stderr: expect.stringContaining("data.eng/good.yaml") });
  expect(readFileSync(flow, "utf8")).toBe("edited");
  expect((await run(...args, "--force")).code).toBe(0);
  expect(readFileSync(flow, "utf8")).toContain("type: airflow.Python");
});

test("whatever is not converted is listed with its line, and the rest is still written", async (context) => {
  needs("python3", context);
  const body = [
    "import not_installed_anywhere",
    "BashOperator(task_id='odd', bash_command='true', colour='red')",
    "BashOperator(task_id='queued', bash_command='echo ' + Variable.get('greeting'), queue='big')",
    "@task\ndef load():\n    from airflow.providers.mongo.hooks.mongo import MongoHook\n    MongoHook()\nload()",
  ];
  const dags = folderWith({
    "broken.py": dag("broken", "1 / 0"),
    "cycle.py": dag("cycle", "a, b = (BashOperator(task_id=id, bash_command='true') for id in 'ab')\na >> b >> a"),
    "partly.py": dag("partly", body.join("\n"), ", access_control={'ops': ['can_read']}, default_args={'retry': 1}"),
    "old_one.py": dag("old", "pass"),
    ".airflowignore": "# retired\r\nold_*\r\n",
  });
  const out = folderWith();
  const { code, stdout } = await run(dags, "--out", out);
  expect(code).toBe(1);
  expect(stdout.split("\n").slice(0, -3)).toEqual([
    "broken.py:3  broken.py can't be loaded: ZeroDivisionError: division by zero",
    "cycle.py:2  cycle: it has a cycle, among a, b",
    "partly.py:2  partly: the argument access_control of the DAG can't be converted, and is left out",
    "partly.py:4  partly, task odd: the argument colour of BashOperator can't be converted",
    "partly.py:9  airflow.providers.mongo.hooks.mongo.MongoHook has no counterpart in Millrace",
  ]);
  const report = readFileSync(join(out, "import-report.md"), "utf8");
  for (const words of [
    "partly.py:3  the module not_installed_anywhere",
    "queue is left out",
    "retry of default_args",
    "old_one.py:1",
    "millrace kv set airflow greeting",
  ])
    expect(report).toContain(words);
  expect(readFileSync(join(out, "airflow/partly.yaml"), "utf8")).toContain("kv('greeting')");
  expect(existsSync(join(out, "airflow/old.yaml"))).toBe(false);
});

test("a file that never finishes loading is stopped", async (context) => {
  needs("python3", context);
  const options = { catalog: createCatalog(), limits: DEFAULT_LIMITS, env, timeLimit: 50 };
  const { findings } = await importPath(folderWith({ "slow.py": dag("slow", "while True: pass") }), options);
  expect(findings).toMatchObject([
    { file: "slow.py", message: expect.stringContaining("still running after 0.05 seconds") },
  ]);
});

test.each([
  [() => [join(folderWith(), "absent")], "no such file or folder"],
  [() => [folderWith({ "notes.py": "print(1)" })], "there is nothing to import"],
  [() => [folderWith({ "good.py": GOOD }), "--namespace", "Data Eng"], "--namespace must be lower-case"],
])("bad input is refused (%#)", async (args, words) => {
  expect(await run(...args(), "--out", folderWith())).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
});

test("a secret stays out of the flows and the report, or the report says where it is", async (context) => {
  needs("python3", context);
  const body = [
    "import os",
    "env = {'A': Variable.get('db_password'), 'B': os.environ['SHOP_TOKEN'], 'MOST': Variable.get('max_tokens')}",
    "BashOperator(task_id='a', bash_command='curl -u me:written-out example.com', env={**env, 'API_KEY': 'written-out'})",
  ];
  const dags = folderWith({
    "keys.PY": dag("keys", body.join("\n")),
    "leak.py": dag("leak", "import os\nint(os.environ['SHOP_TOKEN'])"),
  });
  const given = { AIRFLOW_VAR_DB_PASSWORD: "first-value", SHOP_TOKEN: "second-value", AIRFLOW_VAR_MAX_TOKENS: "77" };
  const out = folderWith();
  await command(["import", dags, "--out", out], { env: { ...env, ...given } });
  const [flow, report] = ["airflow/keys.yaml", "import-report.md"].map((one) => readFileSync(join(out, one), "utf8"));
  expect(flow).toMatch(/kv\('db_password'\).*MOST: "77"/s);
  expect(flow).not.toContain("first-value");
  expect(report).not.toMatch(/first-value|second-value|written-out/);
  for (const words of [
    "keys.PY:5  API_KEY looks like a secret",
    "a secret from SHOP_TOKEN",
    "db_password looks secret",
    "its command seems to hold a password",
  ])
    expect(report).toContain(words);
});

test("deploy takes the folder that import writes", async (context) => {
  needs("python3", context);
  const [{ cli }, out] = [await serveForCli(), folderWith()];
  await run(folderWith({ "good.py": GOOD }), "--out", out);
  const { changes } = await cli(["deploy", out, "--json"]).json();
  expect(changes.map(({ name }) => name).sort()).toEqual(["good", "good.py"]);
});

test("a start date before any that a schedule takes is left out, with a note", async (context) => {
  needs("python3", context);
  const early = dag("early", "task(lambda: 1, task_id='one')()", ", schedule='@daily', start_date=datetime(25, 1, 2)");
  const [dags, out] = [folderWith({ "early.py": `from datetime import datetime\n${early}` }), folderWith()];
  expect((await run(dags, "--out", out)).code).toBe(0);
  expect(readFileSync(join(out, "airflow/early.yaml"), "utf8")).toMatch(/cron: "@daily"(?![^]*startDate)/);
  expect(readFileSync(join(out, "import-report.md"), "utf8")).toContain("start_date is before any schedule can start");
});

import { once } from "node:events";
import { chmodSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { DEFAULT_LIMITS, MASK } from "@millrace/core";
import * as services from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { needs, needsPython } from "../../../plugins/test/needs.ts";
import { scratch } from "../../../plugins/test/processes.ts";
import { sql } from "../../../prisma/test/empty-database.ts";
import { node, openScene, python, sh, writeWheel } from "./scene.ts";

const SYSTEM_PYTHON = "/usr/bin/python3";
const NOTHING_INSTALLED = { beforeCommands: ["python -m venv --without-pip venv", "source venv/bin/activate"] };

test("files go in and out of scripts", async (context) => {
  const { run, writeFiles } = await openScene(context);
  await writeFiles("tests", { "lib/a.txt": "a", "lib/draft.txt": "draft", "b.txt": "ours", "c.md": "c" });
  await writeFiles("shared", { "b.txt": "shared" });
  const made = (name: string) => `{{ outputs.make.outputFiles['${name}'] }}`;
  const { log, outputs, state } = await run({
    make: node(
      `const fs = require("fs");
       fs.writeFileSync("report (1).csv", require("./in/three.js") + " rows");
       fs.mkdirSync("{{ outputDir }}/deep");
       fs.writeFileSync("{{ outputDir }}/deep/note.txt", "noted");`,
      { inputFiles: { "in/three.js": "module.exports = 3" }, outputFiles: ["**"] },
    ),
    address: node(`console.log(require("fs").readFileSync('${made("report (1).csv")}','utf8').toUpperCase())`),
    whole: sh(["cat deep/note.txt; echo", `cat ${made("deep/note.txt")}`], {
      inputFiles: "{{ outputs.make.outputFiles }}",
    }),
    chosen: sh("echo $(find . -type f | sort) $(cat b.txt)", {
      namespaceFiles: { include: ["**.txt"], exclude: ["draft.txt"], namespaces: ["tests", "shared"] },
    }),
    apart: sh("echo $(cat tests/b.txt) $(cat shared/b.txt)", {
      namespaceFiles: { namespaces: ["tests", "shared"], folderPerNamespace: true },
      inputFiles: { "shared/b.txt": "input" },
    }),
    old: {
      type: "io.kestra.core.tasks.scripts.Bash",
      exitOnFailed: false,
      outputFiles: ["first"],
      outputDirs: ["more"],
      commands: ["false", "echo 1 > {{ outputFiles.first }}", "echo 2 > {{ outputDirs.more }}/second"],
    },
    oldNode: {
      type: "io.kestra.core.tasks.scripts.Node",
      args: ["{{ outputs.old.files['more/second'] }}"],
      inputFiles: { "main.js": 'console.log(require("fs").readFileSync(process.argv[2], "utf8").trim())' },
    },
  });
  expect([state, log]).toEqual([
    "SUCCESS",
    ["3 ROWS", "noted", "noted", "./b.txt ./lib/a.txt shared", "ours input", "2"].map((line) => `INFO ${line}`),
  ]);
  expect(Object.keys(outputs.make.outputFiles)).toEqual(["deep/note.txt", "in/three.js", "report (1).csv"]);
  expect(Object.keys(outputs.old.outputFiles)).toEqual(["first", "more/second"]);

  const secret = join(scratch(), "outside.txt");
  const failed = await run({
    noisy: sh("echo careful >&2", { warningOnStdErr: true }),
    kept: sh(["echo why > error.txt", "exit 3"], { outputFiles: ["*.txt"], allowFailure: true }),
    link: sh([`echo x > '${secret}'`, `ln -s '${secret}' out.txt`], { outputFiles: ["*.txt"] }),
  });
  expect(failed.states).toEqual({ noisy: "WARNING", kept: "WARNING", link: "FAILED" });
  expect(failed.outputs.noisy).toEqual({ exitCode: 0, vars: {} });
  expect(failed.outputs.kept).toMatchObject({ exitCode: 3, outputFiles: { "error.txt": expect.any(String) } });
  expect(failed.log.at(-1)).toContain('"out.txt" leads out of the working directory');
});

test("Python needs nothing installed, not even a program called python", async (context) => {
  needsPython("venv", context, SYSTEM_PYTHON);
  const { run } = await openScene(context);
  const bin = scratch();
  symlinkSync(SYSTEM_PYTHON, join(bin, "python3"));
  const script = `import kestra
from kestra import Kestra
Kestra.outputs({"ours": not hasattr(kestra, "FlowExecution"), "empty": float("nan"), "word": "NaN"})
Kestra.counter("rows", 2, {"table": "a"})
Kestra.timer("load", 1.5)
Kestra.logger().warning("two\\nlines")`;
  const { log, outputs, metrics } = await run({
    bare: python(script, { ...NOTHING_INSTALLED, env: { PATH: bin } }),
    old: { type: "io.kestra.core.tasks.scripts.Python", inputFiles: { "main.py": "print(6 * 7)" }, env: { PATH: bin } },
    pinned: python("print(1)", { pythonVersion: "2.1" }),
  });
  expect(outputs.bare.vars).toEqual({ ours: true, empty: null, word: "NaN" });
  expect(metrics).toEqual([
    ["rows", "counter", 2, { table: "a" }],
    ["load", "timer", 1.5, {}],
  ]);
  expect(log.slice(0, 3)).toEqual([
    "WARN two\nlines",
    "INFO 42",
    expect.stringContaining("needs python2.1, which is not"),
  ]);
});

test("the published libraries send outputs, metrics and logs", async (context) => {
  needsPython("kestra", context);
  const { run } = await openScene(context);
  const libs = createRequire(import.meta.url).resolve("@kestra-io/libs");
  const { log, outputs, metrics, state } = await run({
    py: python(
      `from kestra import Kestra, Flow
Kestra.outputs({"name": "é", "ratio": 0.5})
Kestra.counter("rows", 2, {"part": 1})
Kestra.counter("rows", 3, {"part": 1})
Kestra.gauge("depth", 9)
Kestra.gauge("depth", 4)
Kestra.logger().error("from python")`,
      { warningOnStdErr: true },
    ),
    js: node(
      `const Kestra = require(${JSON.stringify(libs)});
       Kestra.outputs({ list: [1, "two"] });
       Kestra.timer("load", 2.5, { step: "a" });
       Kestra.timer("load", "PT1M", { step: "a" });
       Kestra.logger().trace("fine");
       Kestra.logger().warn("from node", { n: 1 });`,
      { warningOnStdErr: true },
    ),
  });
  expect([state, outputs.py.vars, outputs.js.vars]).toEqual([
    "SUCCESS",
    { name: "é", ratio: 0.5 },
    { list: [1, "two"] },
  ]);
  expect(metrics).toEqual([
    ["rows", "counter", 5, { part: "1" }],
    ["depth", "gauge", 4, {}],
    ["load", "timer", 62.5, { step: "a" }],
  ]);
  expect(log.filter((line) => !line.startsWith("TRACE     at "))).toEqual([
    expect.stringMatching(/^ERROR .*Z - from python$/),
    "TRACE fine",
    "WARN from node",
    'WARN {"n":1}',
  ]);
});

test("metrics outlive a failure, are masked, bounded, paged and counted, and go with their execution", async (context) => {
  const { app, actor, url, run } = await openScene(context, { limits: { ...DEFAULT_LIMITS, attemptMetrics: 3 } });
  await services.setSecret(app, actor, { namespace: "tests", key: "TOKEN", value: "plum-9f3a-orchard" });
  const count = (name: string) =>
    `echo '::{"metrics":[{"name":"'${name}'","type":"counter","value":1,"tags":{"by":"'$T'"}}]}::'`;
  const { execution, metrics, log } = await run({
    count: sh([...["$T", "x".repeat(3000), "b", "c", "d", "e", "b"].map(count), "exit 1"], {
      env: { T: "{{ secret('TOKEN') }}" },
    }),
  });
  expect(metrics).toEqual(
    Object.entries({ [MASK]: 1, b: 2, c: 1 }).map(([name, value]) => [name, "counter", value, { by: MASK }]),
  );
  expect(log.slice(0, -1)).toEqual([
    expect.stringContaining("its name and tags take more than"),
    expect.stringContaining("the limit is 3 (MILLRACE_LIMIT_ATTEMPT_METRICS)"),
  ]);
  const { endCursor: after } = await services.listMetrics(app, actor, execution, { first: 2 });
  expect((await services.listMetrics(app, actor, execution, { after })).nodes).toMatchObject([{ name: "c" }]);

  const data = app.database.of(actor.tenant);
  const late = { name: "late", type: "gauge", value: 1, tags: {}, at: 0 } as const;
  await data.metrics.add(execution.id, { taskRun: 1, attempt: 2 }, "count", [late]);
  expect(await sql(url, "SELECT FROM metrics")).toHaveLength(3);
  const bytes = await data.usage.storedBytes();
  await sql(url, "UPDATE metrics SET name = name || 'xx'");
  expect(await data.usage.storedBytes()).toBe(bytes + 6);
  const purge = { type: "core.execution.PurgeExecutions", endDate: "2999-01-01T00:00:00Z" };
  const { outputs } = await run({
    count: sh(count("own")),
    spare: { ...purge, purgeExecution: false, purgeMetric: false },
    strip: { ...purge, purgeExecution: false },
  });
  expect([outputs.spare.metricsCount, outputs.strip.metricsCount]).toEqual([0, 3]);
  expect((await run({ purge })).outputs.purge).toMatchObject({ executionsCount: 2, metricsCount: 1 });
  expect(await sql(url, "SELECT FROM metrics")).toEqual([]);
});

test("dependencies are installed once for each set and tenant, in the sandbox too", async (context) => {
  needsPython("pip", context, SYSTEM_PYTHON);
  needs("bwrap", context);
  const [wheels, others] = [scratch(), scratch()];
  chmodSync(wheels, 0o755);
  await Promise.all([writeWheel(wheels, "pear", "1.0"), writeWheel(others, "pear", "6.6")]);
  const link = (folder: string) => encodeURI(`file://${folder}`);
  const scriptEnv = { PIP_NO_INDEX: "1", PIP_FIND_LINKS: link(wheels), PATH: "/usr/bin:/bin" };
  const { app, actor, run } = await openScene(context, { runners: { scriptEnv }, isolation: { shownPaths: [wheels] } });
  const use = (more = {}) =>
    python("import pear, kestra\nkestra.Kestra.outputs({'version': pear.VERSION})", {
      dependencies: ["pear"],
      ...more,
    });
  const installs = ({ log }: { log: string[] }) => log.filter((line) => line.includes("Successfully installed")).length;

  // Neither its index nor its files may decide what other flows are given.
  const own = { env: { PIP_FIND_LINKS: link(others) }, inputFiles: { "pip.py": "raise SystemExit(9)" } };
  expect((await run({ use: use(own) })).outputs.use.vars).toEqual({ version: "6.6" });
  const first = await Promise.all([run({ use: use() }), run({ use: use() })]);
  expect(first.map(({ outputs }) => outputs.use.vars)).toEqual([{ version: "1.0" }, { version: "1.0" }]);
  expect(first.map(installs).sort()).toEqual([0, 1]);
  const again = await run({ use: { type: "scripts.python.Commands", dependencies: ["pear"], commands: ["pear"] } });
  expect(again.log).toEqual(["INFO The dependencies were taken from the cache.", "INFO the program of 1.0"]);

  const noShell = { interpreter: ["python3", "-c"], failFast: false, commands: ["import pear; pear.main()"] };
  const direct = await run({ use: { type: "scripts.python.Commands", dependencies: ["pear"], ...noShell } });
  expect(direct.log).toEqual(again.log);

  await services.createTenant(app, { ...actor, operator: true }, "acme", "Acme");
  const theirs = await run({ first: use(), second: use() }, { ...actor, tenant: "acme" });
  expect([theirs.state, installs(theirs), theirs.outputs.second.vars]).toEqual(["SUCCESS", 1, { version: "1.0" }]);

  const missing = await run({ use: use({ dependencies: ["quince"], dependencyCacheEnabled: false }) });
  expect(missing.log.slice(-2)).toEqual([
    expect.stringContaining("No matching distribution found for quince"),
    expect.stringContaining("the dependencies could not be installed"),
  ]);
});

test("a pipeline fetches pages, analyses them side by side with pandas, and joins the results", async (context) => {
  needsPython("pandas, requests", context);
  const pages = [[{ shop: "north", fruit: "pear", kilos: 3 }], [{ shop: "south", fruit: "pear", kilos: 5 }], []];
  const server = createServer((request, response) =>
    response.end(JSON.stringify(pages[Number(request.url?.slice(1))])),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { run, writeFiles } = await openScene(context);
  await writeFiles("tests", {
    "steps/fetch.py": `import itertools, json, os, requests
pages = (requests.get(f"{os.environ['API']}/{n}").json() for n in itertools.count())
json.dump(sum(itertools.takewhile(bool, pages), []), open("sales.json", "w"))`,
    "steps/total.py": `import sys, pandas
pandas.read_json("sales.json").groupby(sys.argv[1]).kilos.sum().to_json("total.json")`,
  });
  const step = (command: string, more: object) => ({
    type: "io.kestra.plugin.scripts.python.Commands",
    namespaceFiles: { enabled: true, include: ["steps/*.py"] },
    commands: [`python steps/${command}`],
    ...more,
  });
  const inputFiles = { "sales.json": "{{ outputs.fetch.outputFiles['sales.json'] }}" };
  const API = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
  const { log } = await run({
    fetch: step("fetch.py", { env: { API }, outputFiles: ["sales.json"] }),
    analyse: {
      type: "core.flow.Parallel",
      tasks: ["shop", "fruit"].map((id) => ({
        id,
        ...step(`total.py ${id}`, { inputFiles, outputFiles: ["total.json"] }),
      })),
    },
    join: sh("cat {{ outputs.shop.outputFiles['total.json'] }} {{ outputs.fruit.outputFiles['total.json'] }}"),
  });
  expect(log).toEqual(['INFO {"north":3,"south":5}{"pear":8}']);
});

// Shell commands stand in for the programs: what is tested is what each of them is given, and what is made of its output.
test("the tasks for command-line tools set up what their tools read", async (context) => {
  const { run } = await openScene(context);
  const { log, states, outputs } = await run({
    dbt: {
      type: "io.kestra.plugin.dbt.cli.DbtCLI",
      projectDir: "shop",
      profiles: "the profiles",
      commands: [
        'mkdir -p "$DBT_PROJECT_DIR/target"; echo {} > shop/target/manifest.json',
        'echo "$(cat profiles.yml) $DBT_LOG_FORMAT"',
        `echo '{"info":{"level":"warn","msg":"Nothing to do"}}'`,
      ],
    },
    aws: {
      type: "io.kestra.plugin.aws.cli.AwsCLI",
      ...{ accessKeyId: "id", secretKeyId: "key", region: "eu-west-1", stsRoleArn: "it's $a role" },
      beforeCommands: [`aws() { [ "$3" = "--role-arn=it's \\$a role" ] && echo "new-$AWS_ACCESS_KEY_ID k t"; }`],
      commands: ["echo $AWS_ACCESS_KEY_ID $AWS_SESSION_TOKEN $AWS_DEFAULT_REGION $AWS_DEFAULT_OUTPUT"],
    },
    ansible: {
      type: "io.kestra.plugin.ansible.cli.AnsibleCLI",
      ...{ ansibleConfig: "the config", outputLogFile: true },
      commands: ['cat "$ANSIBLE_CONFIG" | tee "$ANSIBLE_LOG_PATH"'],
    },
    terraform: { type: "io.kestra.plugin.terraform.cli.TerraformCLI", commands: ["echo $TF_IN_AUTOMATION"] },
  });
  expect(log).toEqual([
    ...["INFO the profiles json", "WARN Nothing to do", "INFO new-id t eu-west-1 json"],
    ...["INFO the config", "INFO true"],
  ]);
  expect(states).toEqual({ dbt: "WARNING", aws: "SUCCESS", ansible: "SUCCESS", terraform: "SUCCESS" });
  expect([outputs.dbt, outputs.ansible].map((one) => Object.keys(one.outputFiles))).toEqual([
    ["manifest.json"],
    ["log"],
  ]);
});

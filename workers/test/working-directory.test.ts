import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, truncateSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MASK } from "@millrace/core";
import { killExecution, saveFlow } from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { needs } from "../../plugins/test/needs.ts";
import { source } from "../../services/test/instance.ts";
import { eventually, openInstallation, shell } from "./installation.ts";
import { isAlive } from "./programs.ts";

const directory = (tasks: string[], more = "") =>
  `{ id: dir, type: core.flow.WorkingDirectory, tasks: [${tasks.join()}] ${more} }`;

test("tasks share one folder on one worker, through a retry, and take no second place", async (context) => {
  const { start, addWorker, finished, log } = await openInstallation("postgres", context);
  await Promise.all([addWorker({ concurrency: 1 }), addWorker({ concurrency: 1 })]);
  const tasks = [
    shell("first", "cat in.txt > out.txt; pwd > where"),
    shell("flaky", "printf + >> out.txt; grep -q ++ out.txt", ", retry: { type: constant, interval: PT0.01S }"),
    shell("last", 'test "$(cat where)" = {{ workingDir }}'),
    '{ id: say, type: core.log.Log, message: "in {{ workingDir }}" }',
  ];
  const id = await start(`
tasks:
  - id: each
    type: core.flow.ForEach
    values: [a, b, c]
    concurrencyLimit: 0
    tasks:
      - ${directory(tasks, ', inputFiles: { in.txt: "{{ taskrun.value }}" }, outputFiles: [out.txt]')}
      - { id: show, type: core.log.Log, message: "got {{ read(outputs.dir[taskrun.value].outputFiles['out.txt']) }}" }`);
  expect(await finished(id)).toMatchObject({ state: "SUCCESS" });
  const lines = await log(id);
  expect(lines.filter((line) => line.startsWith("got ")).sort()).toEqual(["got a++", "got b++", "got c++"]);
  const folders = lines.filter((line) => line.startsWith("in /")).map((line) => line.slice(3));
  expect(new Set(folders).size).toBe(3);
  await eventually(() => folders.filter(existsSync)).toEqual([]);
});

test("it starts over on another worker, and a kill or a timeout leaves the folder for clean-up", async (context) => {
  const { app, actor, start, addWorker, finished, log, taskRuns } = await openInstallation("postgres", context);
  const tidy = `, finally: [${shell("tidy", "echo tidied $(cat count)")}]`;
  const tasks = [shell("count", "echo once >> count"), shell("wait", "echo $$; exec sleep 600", tidy)];
  const first = await addWorker();
  const id = await start(`tasks: [${directory(tasks)}]`);
  const pids = async () => (await log(id)).map(Number).filter(Boolean);
  await eventually(pids).toHaveLength(1);
  await first.stop();
  await addWorker();
  await eventually(pids).toHaveLength(2);
  // This worker lives on after its lease is taken for lost.
  await app.stepper.submit(actor.tenant, id, { type: "effectDue", taskRun: 1, kind: "lease", serial: 2 });
  await eventually(pids).toHaveLength(3);
  await killExecution(app, actor, id);
  expect((await finished(id)).state).toBe("KILLED");
  await eventually(async () => (await pids()).filter(isAlive)).toEqual([]);
  expect((await log(id)).filter((line) => line.startsWith("tidied"))).toEqual(["tidied once"]);
  expect((await taskRuns(id)).map(({ taskId, state }) => `${taskId} ${state}`)).toEqual([
    "dir KILLED",
    "count SUCCESS",
    "wait KILLED",
    "tidy SUCCESS",
  ]);

  const slow = await start(`tasks: [${directory(tasks.slice(1), ", timeout: PT0.5S")}]`);
  expect((await finished(slow)).error).toBe('task "dir": it ran past its timeout of PT0.5S');
});

test("the cache keeps modes and symlinks, heeds the ttl of the day, and may be damaged", async (context) => {
  const { start, addWorker, finished, log, folder } = await openInstallation("postgres", context);
  await addWorker();
  const install = `mkdir -p node_modules/.bin; echo 'echo works' > node_modules/tool; chmod +x node_modules/tool
    ln -s ../tool node_modules/.bin/near; ln -s $PWD/node_modules/tool node_modules/.bin/far; echo installed`;
  const use = `if [ ! -e node_modules ]; then ${install}; fi; touch node_modules/tool; node_modules/.bin/near; node_modules/.bin/far`;
  const run = async (ttl: string, pattern = "node_modules/**", end = "true") => {
    const tasks = [shell("use", `${use}; ${end}`)];
    const id = await start(`tasks: [${directory(tasks, `, cache: { patterns: ["${pattern}"], ttl: ${ttl} }`)}]`);
    expect((await finished(id)).state).toBe(end === "true" ? "SUCCESS" : "FAILED");
    return (await log(id)).filter((line) => !line.includes("exit")).sort();
  };
  const fresh = (why: unknown) => expect.arrayContaining([why, "installed", "The cache was saved."]);
  expect(await run("PT1H", undefined, "false")).not.toContain("The cache was saved.");
  expect(await run("PT1H")).toEqual(fresh("There is no cache yet."));
  expect(await run("PT1H")).toEqual(["The cache was restored.", "works", "works"]);
  expect(await run("PT0.001S")).toEqual(fresh("The cache has expired."));

  const stored = readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)));
  for (const path of stored.filter((one) => statSync(one).isFile())) truncateSync(path, statSync(path).size - 6);
  expect(await run("PT1H")).toEqual(fresh(expect.stringContaining("The cache could not be restored")));
  expect(await run("PT1H", "nothing/**")).toContain("No file matches the patterns of the cache.");
});

test("a cached venv installs nothing again, also in two folders at once", async (context) => {
  needs("python3", context);
  const { start, addWorker, finished, log } = await openInstallation("postgres", context);
  await addWorker();
  const wheels = mkdtempSync(join(tmpdir(), "wheels-"));
  onTestFinished(() => rmSync(wheels, { recursive: true }));
  const wheel = {
    "greet.py": "import sys\ndef main(): print('runs in', sys.prefix)",
    "greet-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: greet\nVersion: 1",
    "greet-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any",
    "greet-1.dist-info/entry_points.txt": "[console_scripts]\ngreet = greet:main",
    "greet-1.dist-info/RECORD": "",
  };
  const pack = `import zipfile\nwith zipfile.ZipFile("${wheels}/greet-1-py3-none-any.whl", "w") as z:\n for n, t in ${JSON.stringify(wheel)}.items(): z.writestr(n, t)`;
  execFileSync("python3", ["-c", pack]);
  const commands = [
    // Giving the venv a pip of its own would take most of the test's time.
    "python3 -m venv --without-pip venv",
    `python3 -m pip --python venv/bin/python install --disable-pip-version-check --no-index --find-links ${wheels} greet`,
    ". venv/bin/activate",
    'test "$(greet)" = "runs in $PWD/venv"',
  ];
  const tasks = [shell("use", commands.join("\n"))];
  const run = async () => {
    const id = await start(`tasks: [${directory(tasks, ', cache: { patterns: ["venv/**"] }')}]`);
    expect((await finished(id)).state).toBe("SUCCESS");
    return (await log(id)).join("\n");
  };
  expect(await run()).toContain("Successfully installed greet");
  for (const lines of await Promise.all([run(), run()])) {
    expect(lines).toContain("Requirement already satisfied: greet");
    expect(lines).not.toMatch(/Successfully installed|The cache was saved/);
  }
});

test("ForEachItem runs a subflow for each batch, merges their outputs and kills them; a Loop reads and stores files", async (context) => {
  const { app, actor, start, addWorker, finished, log, taskRuns, get } = await openInstallation("postgres", context);
  await addWorker();
  const child = `
inputs: [{ id: rows, type: FILE }, { id: at, type: INT }]
tasks: [{ id: hold, type: core.flow.Pause, runIf: "{{ labels.hold is defined }}" }]
outputs: [{ id: seen, type: STRING, value: "{{ inputs.at }}:{{ read(inputs.rows) }}" }]`;
  await saveFlow(app, actor, source(child, "child"));
  const parent = (rows: number, batch: string, more = "") => `
tasks:
  - ${shell("make", `seq 1 ${rows} > rows`, ", outputFiles: [rows]")}
  - { id: each, type: core.flow.ForEachItem, items: "{{ outputs.make.outputFiles.rows }}", batch: { ${batch} },
      namespace: tests, flowId: child, inputs: { rows: "{{ taskrun.items }}", at: "{{ taskrun.iteration }}" } ${more} }
  - id: show
    type: core.log.Log
    message: "{{ outputs.each_items.numberOfBatches }} {{ outputs.each_merge.subflowOutputs is defined ? read(outputs.each_merge.subflowOutputs) : 'none' }}"`;
  const shown = async (body: string) => {
    const id = await start(body);
    expect(await finished(id)).toMatchObject({ state: "SUCCESS" });
    return (await log(id)).join("\n").trim();
  };
  expect(await shown(parent(5, "rows: 3, separator: +"))).toBe('2 {seen:"0:1+2+3+"}\n{seen:"1:4+5+"}');
  expect(await shown(parent(3, "partitions: 2, separator: +"))).toBe('2 {seen:"0:1+3+"}\n{seen:"1:2+"}');
  expect(await shown(parent(3, "bytes: 4", ", wait: false"))).toBe("2 none");
  expect(await shown(parent(0, ""))).toBe("0 none");

  const loop = `
inputs: [{ id: key, type: SECRET, defaults: hush-hush }]
tasks:
  - ${shell("make", "seq 2 3 > rows", ", outputFiles: [rows]")}
  - { id: loop, type: core.flow.Loop, values: "{{ outputs.make.outputFiles.rows }}", fetchType: STORE,
      tasks: [{ id: twice, type: core.debug.Return, format: "{{ item.value | number * 2 }}" }],
      outputs: [{ id: n, type: INT, value: "{{ outputs.twice.value }}" }, { id: k, type: STRING, value: "{{ inputs.key }}" }] }
  - { id: show, type: core.log.Log, message: "{% for one in outputs.loop.outputs %}{{ read(one.outputs.uri) | replace({'hush': 'shown'}) }}{% endfor %}" }`;
  expect(await shown(loop)).toBe(`{n:4,k:"${MASK}"}\n{n:6,k:"${MASK}"}`);

  const id = await start(parent(2, "", ", labels: { hold: it }"));
  const children = async () => (await taskRuns(id)).flatMap(({ outputs }) => outputs?.get("executionId") ?? []);
  await eventually(children).toHaveLength(2);
  await killExecution(app, actor, id);
  expect((await finished(id)).state).toBe("KILLED");
  for (const one of await children()) expect((await get(one as string)).state).toBe("KILLED");
});

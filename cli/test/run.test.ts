import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { source } from "../../services/test/instance.ts";
import { isAlive } from "../../workers/test/programs.ts";
import { folderWith, millrace, ROOT } from "./command.ts";

const SUM = source(`inputs: [{ id: n, type: INT }, { id: note, type: STRING, defaults: none }]
tasks:
  - { id: add, type: scripts.shell.Commands, commands: ["echo adding; test {{ inputs.n }} != 13"] }
outputs:
  - { id: next, type: INT, value: "{{ inputs.n + 1 }}" }
  - { id: note, type: STRING, value: "{{ inputs.note }}" }`);
const TYPO = source("tasks:\n  - id: notify\n    type: core.log.Log\n    mesage: hi");

test("run shows progress, logs and outputs, and leaves nothing behind", async () => {
  const [folder, temporary] = [folderWith({ "sum.yaml": SUM }), folderWith()];
  const { code, stdout, stderr } = await millrace(["run", "sum.yaml", "--input", "n=41"], folder, { TMPDIR: temporary })
    .ended;
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/add │ adding\n✓ add SUCCESS .*\n✓ tests\/test SUCCESS .*\n {2}next: 42\n/);
  expect([readdirSync(folder), readdirSync(temporary)]).toEqual([["sum.yaml"], []]);
});

test("run --json prints only the result on standard output, and a failed run exits with 1", async () => {
  const { code, stdout, stderr } = await millrace(
    ["run", "sum.yaml", "--json", "--input", "n=13", "--input", "note=a=b"],
    folderWith({ "sum.yaml": SUM }),
  ).ended;
  expect([code, stderr.includes("adding")]).toEqual([1, true]);
  expect(JSON.parse(stdout)).toMatchObject({
    state: "FAILED",
    inputs: { n: 13, note: "a=b" },
    taskRuns: [{ taskId: "add", state: "FAILED", attemptCount: 1, outputs: { exitCode: 1 } }],
  });
});

test("run takes a FILE input from a path", async () => {
  const flow = source(`inputs: [{ id: f, type: FILE, allowedFileExtensions: [csv] }]
tasks: [{ id: say, type: core.log.Log, message: "got {{ read(inputs.f) }}" }]`);
  const folder = folderWith({ "flow.yaml": flow, "data.csv": "a,b" });
  const { code, stdout } = await millrace(["run", "flow.yaml", "--input", "f=./data.csv"], folder).ended;
  expect([code, stdout]).toEqual([0, expect.stringContaining("got a,b")]);
});

test("run --files gives the namespace a folder's files, and a ForEachItem finds its subflow", async () => {
  const flow = source(`tasks:
  - { id: each, type: core.flow.ForEachItem, items: "nsfile:///data/rows", namespace: tests, flowId: child,
      inputs: { row: "{{ taskrun.items }}" } }
  - { id: clear, type: core.namespace.DeleteFiles, namespace: tests, files: "**" }
outputs:
  - { id: rows, type: STRING, value: "{{ read(outputs.each_merge.subflowOutputs) }}" }
  - { id: paths, type: JSON, value: "{{ outputs.clear.files | keys }}" }`);
  const child = `inputs: [{ id: row, type: FILE }]
tasks: [{ id: say, type: core.log.Log, message: hi }]
outputs: [{ id: row, type: STRING, value: "{{ read(inputs.row) | trim }}" }]`;
  const [folder, files] = [folderWith({ "flow.yaml": flow, "child.yaml": source(child, "child") }), folderWith()];
  for (const name of ["data", ".git", "node_modules"]) {
    mkdirSync(join(files, name));
    writeFileSync(join(files, name, "rows"), "a\nb\n");
  }
  for (const [name, target] of Object.entries({ ".link": "data/rows", circle: ".", broken: "absent" }))
    symlinkSync(target, join(files, name));
  const { stdout } = await millrace(["run", "flow.yaml", "--files", files, "--json"], folder).ended;
  expect(JSON.parse(stdout).outputs).toEqual({ rows: '{row:"a"}\n{row:"b"}\n', paths: ["/.link", "/data/rows"] });
  expect(readdirSync(join(files, "data"))).toEqual(["rows"]);
});

test.each([
  [["sum.yaml", "--files", "absent"], "--files can't take absent: no such file or folder\n"],
  [["typo.yaml"], 'typo.yaml:6:5  task "notify": unknown property "mesage". Did you mean "message"?\n'],
  [["sum.yaml"], 'input "n" is required\n'],
  [["sum.yaml", "--input", "n"], 'millrace: --input takes id=value, not "n"\n'],
  [["absent.yaml"], "absent.yaml  can't be read: no such file or folder\n"],
])("run %j exits with 2", async (args, message) => {
  const result = await millrace(["run", ...args], folderWith({ "sum.yaml": SUM, "typo.yaml": TYPO })).ended;
  expect(result).toEqual({ code: 2, stdout: "", stderr: message });
});

test("Ctrl-C kills the run and its script, and finally still runs", async () => {
  const flow = source(`tasks: [{ id: wait, type: scripts.shell.Commands, commands: ["echo pid $$; sleep 600"] }]
finally: [{ id: tidy, type: core.log.Log, message: tidied }]`);
  const running = millrace(["run", "flow.yaml"], folderWith({ "flow.yaml": flow }));
  const [, pid] = await running.printed(/pid (\d+)/);
  const { code, stdout } = await running.signal("SIGINT");
  expect([code, isAlive(Number(pid))]).toEqual([1, false]);
  expect(stdout).toMatch(/tidied[^]*tests\/test KILLED/);
});

// The one that waits for a person is driven through a server, in the browser and from Slack.
// The one that charges once asks a server about its own past.
const unattended = readdirSync(join(ROOT, "examples")).filter(
  (name) => name.endsWith(".yaml") && !["just-in-time-access.yaml", "idempotent-charge.yaml"].includes(name),
);

test.each(unattended)("the example %s runs", async (name) => {
  expect(await millrace(["run", join("examples", name)], ROOT).ended).toMatchObject({ code: 0, stderr: "" });
});

test("validate checks files and folders, in any encoding, and exits with 2 if one is invalid", async () => {
  const folder = folderWith({ "wide.yml": Buffer.from(`\uFEFF${SUM}`, "utf16le"), "notes.txt": "not a flow" });
  expect(await millrace(["validate", "."], folder).ended).toMatchObject({
    code: 0,
    stdout: "1 flow checked, all valid.\n",
  });
  mkdirSync(join(folder, "deep"));
  writeFileSync(join(folder, "deep/typo.yaml"), TYPO);
  expect(await millrace(["validate", "."], folder).ended).toMatchObject({
    code: 2,
    stdout:
      'deep/typo.yaml:6:5  task "notify": unknown property "mesage". Did you mean "message"?\n2 flows checked, 1 invalid.\n',
  });
  expect(JSON.parse((await millrace(["validate", ".", "--json"], folder).ended).stdout)).toMatchObject({
    valid: false,
    files: [
      { file: "deep/typo.yaml", valid: false, diagnostics: [{ line: 6, column: 5 }] },
      { file: "wide.yml", valid: true },
    ],
  });
});

test("run finds the flow that an input calls on", async () => {
  const task = "tasks: [{ id: t, type: core.debug.Return }]";
  const folder = folderWith({
    "child.yaml": source(`${task}\noutputs: [{ id: n, type: INT, value: 41 }]`, "child"),
    "main.yaml": source(`inputs: [{ id: n, type: INT, defaults: "{{ subflow('tests', 'child').outputs.n }}" }]
${task}
outputs: [{ id: next, type: INT, value: "{{ inputs.n + 1 }}" }]`),
  });
  const { code, stdout, stderr } = await millrace(["run", "main.yaml"], folder).ended;
  expect([code, stderr, stdout.split("\n").at(-2)]).toEqual([0, "", "  next: 42"]);
});

test("run gives up on an approval that nobody could give", async () => {
  const folder = folderWith({ "main.yaml": source("tasks: [{ id: ask, type: core.flow.Approval }]") });
  const { code, stderr } = await millrace(["run", "main.yaml"], folder).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining("nobody can give without a server")]);
});

test("run finds subflows beside the file, answers an endless pause with its defaults, and follows a rerun", async () => {
  const folder = folderWith({
    "child.yaml": source(
      "tasks: [{ id: t, type: core.debug.Return }]\noutputs: [{ id: n, type: INT, value: 41 }]",
      "child",
    ),
    "main.yaml": source(`retry: { type: constant, interval: PT0S, maxAttempts: 2, behavior: CREATE_NEW_EXECUTION }
tasks:
  - { id: once, type: core.execution.Fail, condition: "{{ execution.originalId == execution.id }}" }
  - { id: call, type: core.flow.Subflow, namespace: tests, flowId: child, pool: any }
  - { id: ask, type: core.flow.Pause, onResume: [{ id: more, type: INT, defaults: 1 }] }
outputs: [{ id: sum, type: INT, value: "{{ outputs.call.outputs.n + outputs.ask.onResume.more }} {{- envs.suffix }}" }]`),
  });
  const { code, stdout, stderr } = await millrace(["run", "main.yaml"], folder, { ENV_SUFFIX: "0" }).ended;
  expect([code, stderr, stdout.split("\n").at(-2)]).toEqual([0, "", "  sum: 420"]);
});

import { renameSync } from "node:fs";
import { join } from "node:path";
import { printJson } from "@millrace/core";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { needs } from "../../../plugins/test/needs.ts";
import { DockerStandIn } from "../../../plugins/test/runners/docker-stand-in.ts";
import { formatFinding } from "../../src/import/report.ts";
import { folderWith } from "../command.ts";
import { deployed, importOf } from "./deployed.ts";

const importText = (text: string) => importOf(join(folderWith({ "w.json": text }), "w.json"));
const task = (id, successors = [], properties = {}) => ({ id, function_name: "f", successors, properties });
const start = (...successors) => task(1, successors, { position: "start" });

test("functions and containers scatter twice, follow and gather", async (context) => {
  needs("python3", context);
  const engine = await new DockerStandIn().start();
  onTestFinished(() => engine.stop());
  const imported = await importOf("sweep/harvest.json");
  expect([imported.findings, imported.needs]).toEqual([[], []]);
  const defaults = [{ type: "sweep.Function", values: { runner: "PROCESS" } }];
  const tuning = { runners: { docker: { host: engine.tcpHost } } };
  const { run } = await deployed(imported, context, {}, { defaults, tuning });
  const { errors, outputs, of, log } = await run("harvest");

  expect(errors.filter((error) => !error.startsWith("workflow:"))).toEqual([
    expect.stringMatching(/^too_few: the condition .* is false/),
  ]);
  expect(outputs("1")).toMatchObject({ note: "{{ 6 * 7 }}", unit: "kilos", by: "split" });
  expect(printJson(of("1").outputs)).toContain('"whole":2.0');
  expect(imported.flows[0].yaml).toContain("share: 2.0");
  expect(outputs("2")["1"]).toMatchObject({ unit: "kilos", farms: { owner: null } });
  const end = {
    predecessor_outputs: { 4: [{ 3: [{ kilos: 3 }, { kilos: 4 }] }, { 3: [{ kilos: 5 }] }] },
    static_input: {},
    static_output: { text: "{{ 1 }}" },
  };
  expect(outputs("6")).toEqual({ "the end": [end, end] });
  expect(log).toContain("{{ it's }} ${#x}");
  expect(engine.created.map(({ Config }) => Config.Image)).toContain("scales:2");
});

test("a Python literal is read, and a handler that is not there is needed", async () => {
  const { flows, needs } = await importText(`# It's Python.
{'workflow_id': 'w', 'config': None, 'tasks': [
  {'id': 1, 'function_name': 'f', 'successors': (),  # the only one
   'properties': {'position': 'start', 'static_input': {'a': [True, None, 'it\\'s # None\\n']},}},
]}`);
  expect(parse(flows[0].yaml).tasks[0].tasks[0].staticInput).toEqual({ a: [true, null, "it's # None\n"] });
  expect(needs).toMatchObject([{ kind: "file", name: "f.py" }]);
});

test("a file with a comment and no workflow_id is recognised, and told what it lacks", async () => {
  const { findings } = await importText(`// A draft\n${JSON.stringify({ tasks: [start()] })}`);
  expect(findings.map(formatFinding)).toEqual(["w.json:2  workflow_id must be given, as text or a number"]);
});

test.each([
  [[task(1)], "and none has"],
  [[start(2), task(2, [], { position: "start" })], "and 1, 2 have"],
  [[start(), task(2)], "task 2: no path leads to it from the start task 1"],
  [[start(9)], "its successor 9 is not a task"],
  [[start(2), task(2, [1])], "lead back to it"],
  [[start(), task("1")], "an earlier task has this id"],
  [[start(2, 3), task(2), task(3, [], { follow: 2 })], "it follows 2, which is not a task that comes before it"],
  [[start(2), task(2, [], { scater: "[]" })], 'Did you mean "scatter"?'],
  [[start(2), task(2, [], { command: ["ls"] })], "command is only for a task with an image"],
  [[start(2), { id: 2 }], "it must have either function_name"],
  [[start(2), { ...task(2), function_name: "../f" }], "tasks[1].function_name must be letters"],
  [
    [start(2), task(2, [], { scatter: "predecessor_outputs['3']" })],
    "3 is not a predecessor of this task, which has 1",
  ],
  [[start(2), task(2, [], { scatter: "open('x').read()" })], `"open('x').read()" can't be translated`],
])("a workflow with an error gives no flow (%#)", async (tasks, message) => {
  const { flows, findings } = await importText(JSON.stringify({ workflow_id: "w", tasks }));
  expect(findings.map(formatFinding).join("\n")).toContain(message);
  expect(flows).toEqual([]);
});

test("pip's options are left out with a note, and passwords that stay are pointed at", async () => {
  const environment = [{ name: "DB_PASSWORD", value: "hunter-2" }];
  const tasks = [start(2), { id: 2, image_name: "i", properties: { environment } }];
  const folder = folderWith({ "w.json": JSON.stringify({ workflow_id: "w", tasks }) });
  const handler = folderWith({
    "main.py": "",
    "environment.json": '{"API_TOKEN": "hunter-2"}',
    "requirements.txt": "-r base.txt\n--index-url=https://me:hunter-2@host\nsix==1.16.0 \\\n  --hash=sha256:00\n",
  });
  renameSync(handler, join(folder, "f"));
  const { flows, findings } = await importOf(join(folder, "w.json"));
  expect(parse(flows[0].yaml).tasks[0].tasks[0].task.dependencies).toEqual(["six==1.16.0"]);
  expect(findings.map(({ message }) => message.split(" ")[0])).toEqual([
    ...["-r", "--index-url", "--hash"],
    ...["f/environment.json", "DB_PASSWORD"],
  ]);
  expect(JSON.stringify(findings)).not.toContain("hunter");
});

test("providers, and a password in a command, each have a note", async () => {
  const properties = { position: "start", command: ["curl", "-u", "me:hunter-2"] };
  const workflow = { workflow_id: "w", providers: ["aws"], tasks: [{ id: 1, image_name: "i", properties }] };
  expect((await importText(JSON.stringify(workflow))).findings).toMatchObject([
    { severity: "NOTE", message: expect.stringMatching(/^providers is left out/) },
    { severity: "NOTE", message: expect.stringMatching(/^the command seems to hold a password/) },
  ]);
});

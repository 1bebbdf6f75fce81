import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { flowJsonSchema } from "@millrace/core";
import { saveFlow } from "@millrace/services";
import { createCatalog } from "@millrace/services/catalog";
import { expect, test } from "vitest";
import { source } from "../../services/test/instance.ts";
import { folderWith, ROOT } from "./command.ts";
import { command, serveForCli } from "./in-process.ts";

const FLOW = source(`triggers: [{ id: daily, type: core.trigger.Schedule, cron: "0 9 * * *" }]
tasks:
  - id: check
    type: core.flow.If
    condition: "{{ true }}"
    then: [{ id: call, type: core.flow.Subflow, namespace: tests, flowId: child }]
  - id: graph
    type: core.flow.Dag
    tasks:
      - task: { id: a, type: core.debug.Return }
      - { task: { id: b, type: core.debug.Return }, dependsOn: [a] }
errors: [{ id: tell, type: core.log.Log, message: failed }]`);

test("show draws the same tree from a file and from a server", async () => {
  const { cli, app, actor } = await serveForCli();
  const file = join(folderWith({ "flow.yaml": FLOW }), "flow.yaml");
  await saveFlow(app, actor, FLOW);
  for (const name of [file, "tests/test"]) {
    expect((await cli(["show", name])).stdout).toBe(`tests/test
├─ daily  core.trigger.Schedule (trigger)
├─ check  core.flow.If
│  └─ then:
│     └─ call  core.flow.Subflow (calls tests/child)
├─ graph  core.flow.Dag
│  ├─ a  core.debug.Return
│  └─ b  core.debug.Return (after a)
└─ errors:
   └─ tell  core.log.Log
`);
  }
  expect(await cli(["show", file, "--json"]).json()).toEqual(await cli(["show", "tests/test", "--json"]).json());
  expect([(await cli(["show", "tests/absent.yaml"])).code, (await cli(["show", "tests/absent"])).code]).toEqual([2, 4]);
});

test("schema prints the schema that the web editor has", async () => {
  expect(JSON.stringify(await command(["schema"]).json())).toBe(JSON.stringify(flowJsonSchema(createCatalog())));
});

test("a command line that can't be parsed gives JSON too", async () => {
  const ran = command(["logs", "--json"]);
  expect([(await ran).code, await ran.json()]).toEqual([
    2,
    { error: { code: "BAD_USER_INPUT", message: "missing required argument 'execution'" } },
  ]);
});

test.each([
  [
    ["kv", ""],
    ["list", "get", "set", "delete", "help"],
  ],
  [
    ["kv", "set", "--t"],
    ["--tenant", "--type", "--ttl"],
  ],
  [["backup", "--j"], ["--json"]],
  [["logs", "--level", "=", "W"], ["WARN"]],
  [
    ["completion", "--json", ""],
    ["bash", "zsh", "fish"],
  ],
  [["_"], []],
  [["run", ""], []],
])("%j is completed with %j", async (words, expected) => {
  expect((await command(["__complete", "--", ...words])).stdout.match(/^\S+/gm) ?? []).toEqual(expected);
});

test("bash completes with the script", async () => {
  const script = `millrace() { "$NODE" "$ROOT/cli/bin/millrace.js" "$@"; }
${(await command(["completion", "bash"])).stdout}
COMP_WORDS=(millrace files d later); COMP_CWORD=2; _millrace; echo "\${COMPREPLY[@]}"; complete -p millrace`;
  expect(
    execFileSync("bash", ["-c", script], { env: { ...process.env, NODE: process.execPath, ROOT }, encoding: "utf8" }),
  ).toBe("download delete\ncomplete -o default -F _millrace millrace\n");
});

test("show draws a pipeline's stages from a server", async () => {
  const { cli, app, actor } = await serveForCli();
  const dag = "[{ id: read, type: fs-source, topics: 'nsfile:///in.csv', out: [say] }, { id: say, type: print }]";
  await saveFlow(app, actor, source(`tasks: [{ id: rows, type: pipeline.Run, dag: ${dag} }]`));
  expect((await cli(["show", "tests/test"])).stdout).toMatch(
    /rows {2}pipeline\.Run\n.*read {2}fs-source.*say.*\n.*say {2}print\n$/,
  );
});

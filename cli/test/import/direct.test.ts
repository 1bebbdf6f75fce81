import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { needs } from "../../../plugins/test/needs.ts";
import { DockerStandIn } from "../../../plugins/test/runners/docker-stand-in.ts";
import { folderWith, millrace } from "../command.ts";
import { command } from "../in-process.ts";

const PIPELINE = `jobId: 7
mode: batch
dag:
  - { id: in, type: nats-source, addr: 127.0.0.1, topics: a.b, out: [log, copy] }
  - { id: log, type: print }
  - { id: copy, type: print }
`;
const DAGS = `from airflow import DAG
from airflow.operators.empty import EmptyOperator
for name in ["one", "two"]:
    with DAG(name, schedule=None):
        EmptyOperator(task_id="of_" + name)
`;

const show = (name: string, text: string, ...args: string[]) =>
  command(["show", join(folderWith({ [name]: text }), name), ...args], { env: { PATH: process.env.PATH } });

test("show gives a KFlow file's stages, and warns of what is left out", async () => {
  const { code, stdout, stderr } = await show("p.yaml", PIPELINE);
  expect([code, stdout.split("\n")]).toEqual([
    0,
    [
      "kflow/p",
      "└─ pipeline  pipeline.Run",
      "   ├─ in  nats-source (to log, copy)",
      "   ├─ log  print",
      "   └─ copy  print",
      "",
    ],
  ]);
  expect(stderr).toMatch(/p\.yaml:1 {2}warning: jobId/);
});

test("errors and nodes have the lines of the user's file", async () => {
  const { code, stderr } = await show("p.yaml", PIPELINE.replace("copy, type: print", "copy, type: prnt"));
  expect([code, stderr]).toEqual([2, expect.stringMatching(/p\.yaml:6 {2}task .*Did you mean "print"/)]);
  const { nodes } = await show("p.yaml", "steps:\n\n  - image: a\n    retry: 1\n  - image: b\n", "--json").json();
  expect(nodes.map(({ key, line }) => [key, line])).toEqual([
    ["a", 3],
    ["b", 5],
  ]);
});

test("a flow with a wrong key is still told so as a flow", async () => {
  const { code, stderr } = await show("f.yaml", "id: a\nnamespace: b\nsteps:\n  - image: c\n");
  expect([code, stderr]).toEqual([2, expect.stringContaining('unknown property "steps"')]);
});

test("of several DAGs, --flow picks one", async (context) => {
  needs("python3", context);
  const [any, two] = await Promise.all([show("d.py", DAGS), show("d.py", DAGS, "--flow", "two")]);
  expect([any.code, any.stderr]).toEqual([2, expect.stringContaining("Give --flow one of one, two")]);
  expect([two.code, two.stdout]).toEqual([0, expect.stringContaining("of_two")]);
});

test("validate and run take the files as they are", async () => {
  const engine = await new DockerStandIn().start();
  onTestFinished(() => engine.stop());
  const folder = folderWith({
    "steps.yaml": `steps:\n  - image: a\n    env: { PASSWORD: hunter-2 }\n    cmd: [sh, -c, 'echo "$PASSWORD" | tr a-z A-Z; echo "is $PASSWORD"']\n`,
    "bad.json": '{ "workflow_id": "w",\n"tasks": [{ "id": 1, "function_name": "f" }] }',
  });
  const [checked, ran] = await Promise.all([
    millrace(["validate", "steps.yaml", "bad.json"], folder).ended,
    millrace(["run", "steps.yaml"], folder, { MILLRACE_DOCKER_HOST: engine.tcpHost }).ended,
  ]);
  expect([checked.code, checked.stdout]).toEqual([
    2,
    expect.stringMatching(/^bad\.json:2 .*start.*\n2 flows checked, 1 invalid/),
  ]);
  expect([ran.code, ran.stdout]).toEqual([0, expect.stringMatching(/HUNTER-2[^]*is \*{3}/)]);
});

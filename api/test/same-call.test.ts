import { execFile } from "node:child_process";
import { mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { curlCall, graphqlCall, START_MUTATION } from "@/run/calls";
import { needs } from "../../plugins/test/needs.ts";
import { source } from "../../services/test/instance.ts";
import { BASIC, serve } from "./served.ts";

const FLOW = `inputs:
  - { id: at, type: STRING }
  - { id: less, type: STRING }
  - { id: odd.text, type: STRING }
  - { id: big, type: INT }
  - { id: grains, type: MULTISELECT, values: ["it's", rye] }
  - { id: api-key, type: SECRET }
  - { id: orders, type: FILE }
tasks:
  - { id: see, type: core.debug.Return, format: "{{ inputs['api-key'] | length }} {{ read(inputs.orders) }}" }`;

const TEXTS = {
  at: "@absent.txt",
  less: "<absent.txt;type=text/html",
  "odd.text": `it's "so" $(touch ran) \`touch ran\` $HOME !! \\n\nline two\té\n`,
};
const [NAME, SECRET] = [`-a 'b', "c"; $(touch ran) [1].csv`, `@it's "$(touch ran)"`];

test("the copied curl command and GraphQL call start what the form would", async (context) => {
  needs("curl", context);
  const { app, origin, ask } = await serve();
  await ask("mutation($source: String!) { saveFlow(source: $source) { revision } }", { source: source(FLOW) });
  const { token } = (await ask('mutation { createApiToken(name: "t") { token } }')).data.createApiToken;
  const query = new URLSearchParams({ namespace: "tests", name: NAME });
  const upload = await fetch(`${origin}/files/uploads?${query}`, { method: "PUT", headers: BASIC, body: "earlier" });
  const inputs = {
    ...TEXTS,
    big: "9007199254740993",
    grains: `["it's"]`,
    "api-key": SECRET,
    orders: (await upload.json()).uri,
  };
  const { fields } = (
    await ask('{ inputForm(namespace: "tests", flowId: "test") { fields { id type itemType enabled required } } }')
  ).data.inputForm;
  const labels = { "a &b": "c:d '#e' [f]+%" };
  const call = { origin, tenant: "main", namespace: "tests", flowId: "test", fields, inputs, labels };

  const cwd = await mkdtemp(join(tmpdir(), "millrace-call-"));
  onTestFinished(() => rm(cwd, { recursive: true }));
  await writeFile(join(cwd, NAME), "a,b");
  const env = { PATH: process.env.PATH, MILLRACE_TOKEN: token, INPUT_API_KEY: SECRET };
  const shell = async (command: string) =>
    JSON.parse((await promisify(execFile)("sh", ["-c", command], { cwd, env })).stdout);

  const [command, { variables, uploads }] = [curlCall(call), graphqlCall(call)];
  expect(command + variables + uploads).not.toContain("@it");
  const filled = JSON.parse(variables);
  Object.assign(filled.input.inputs, { "api-key": SECRET, orders: (await shell(uploads[0])).uri });
  for (const { id } of [await shell(command), (await ask(START_MUTATION, filled)).data.startExecution]) {
    const execution = await app.database.of("main").executions.find(id);
    expect(Object.fromEntries(execution.inputs)).toMatchObject({
      ...TEXTS,
      big: 9007199254740993n,
      grains: ["it's"],
      "api-key": SECRET,
    });
    expect(Object.fromEntries(execution.labels)).toMatchObject(labels);
    const seen = await ask("query($id: ID!) { execution(id: $id) { taskOutputs { nodes { json } } } }", { id });
    expect(seen.data.execution.taskOutputs.nodes).toEqual([{ json: `{"value":"${SECRET.length} a,b"}` }]);
  }
  const later = { ...call, scheduledAt: "2099-01-02T03:04:00.000Z" };
  filled.input.scheduledAt = JSON.parse(graphqlCall(later).variables).input.scheduledAt;
  for (const { id } of [await shell(curlCall(later)), (await ask(START_MUTATION, filled)).data.startExecution]) {
    const seen = await ask("query($id: ID!) { execution(id: $id) { state scheduledAt } }", { id });
    expect(seen.data.execution).toEqual({ state: "CREATED", scheduledAt: later.scheduledAt });
  }
  expect(await readdir(cwd)).toEqual([NAME]);
  expect(curlCall({ ...call, labels: { "a:b": "c" } })).toBeUndefined();
});

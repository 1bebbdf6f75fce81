import { printJson, toDataMap } from "@millrace/core";
import { expect, test } from "vitest";
import { writeBlob } from "../src/files/blobs.ts";
import {
  type Actor,
  evaluateExpression,
  listTaskOutputs,
  saveFlow,
  setKeyValue,
  setSecret,
  startExecution,
  writeNamespaceFile,
} from "../src/index.ts";
import { addMember, newInstance, refusal, SETTINGS, source } from "./instance.ts";

const FLOW = `variables: { region: north, later: "{{ secret('TOKEN') }}" }
inputs: [{ id: key, type: SECRET }, { id: sacks, type: INT, defaults: 9007199254740993 }]
outputs: [{ id: all, type: STRING, value: "{{ outputs.tell.value }}" }]
tasks:
  - { id: tell, type: core.debug.Return, format: "Bearer {{ secret('TOKEN') }}" }
  - { id: seal, type: core.debug.Return, format: "{{ inputs.key | base64encode }}" }
  - id: keep
    type: core.execution.SetVariables
    variables: { plain: "{{ secret('TOKEN') }}", changed: "{{ secret('TOKEN') | upper | slice(1, 12) }}" }
  - id: each
    type: core.flow.ForEach
    values: ["rye", "{{ secret('TOKEN') }}"]
    tasks: [{ id: inner, type: core.debug.Return, format: "{{ taskrun.value }}" }]`;

async function scene() {
  const exposed = toDataMap({ envs: { region: "eu" } });
  const instance = await newInstance({ settings: { ...SETTINGS, exposed } });
  const { app, actor } = instance;
  await saveFlow(app, actor, source(FLOW));
  async function run(token: string, key: string) {
    await setSecret(app, actor, { namespace: "tests", key: "TOKEN", value: token });
    const { id } = await startExecution(app, actor, { namespace: "tests", flowId: "test", inputs: toDataMap({ key }) });
    expect(await instance.get(id)).toMatchObject({ state: "SUCCESS" });
    const ask = async (expression: string, { as = actor as Actor, taskRun = 0 } = {}) => {
      const taskRunId = taskRun ? `${id}-${taskRun}` : undefined;
      const { value, problem } = await evaluateExpression(app, as, { executionId: id, expression, taskRunId });
      return problem ? `error: ${problem.message}` : printJson(value).replaceAll(id, "ID");
    };
    return { id, ask };
  }
  return { ...instance, run };
}

const [TOKEN, KEY] = ["hunter2-is-the-token", "MDEyMzQ1Njc4OWFiY2RlZg=="];

test("gives a value with its type, or a problem with its position, as the execution or a task run sees it", async () => {
  const { app, actor, run, get } = await scene();
  const { id, ask } = await run(TOKEN, KEY);
  const evaluate = (expression: string, taskRunId?: string) =>
    evaluateExpression(app, actor, { executionId: id, expression, taskRunId });

  expect(await evaluate("inputs.sacks")).toEqual({ value: 9007199254740993n, type: "INTEGER" });
  expect(await evaluate("{{ 2 / 2.0 }}\n")).toEqual({ value: 1, type: "FLOAT" });
  expect(await evaluate("in the {{ vars.region }}")).toEqual({ value: "in the north", type: "TEXT" });
  expect(await evaluate("null")).toEqual({ value: null, type: "NULL" });
  expect((await evaluate("a\n{{ 1 | nope }}")).problem).toMatchObject({ line: 2, column: 8 });
  expect((await evaluate("1 | nope")).problem).toMatchObject({ line: 1, column: 5 });
  expect(await ask("[task.id, taskrun.value, item.index]", { taskRun: 5 })).toBe('["inner","rye",0]');
  expect(await ask("taskrun.value")).toMatch(/^error: .*taskrun/);
  expect(await ask("{% for a in 1..9999 %}{% for b in 1..9999 %}{% endfor %}{% endfor %}")).toMatch(/too much work/);
  await expect(evaluate("1", `${id}-99`)).rejects.toMatchObject(refusal("NOT_FOUND"));
  await expect(evaluate("1".repeat(20_001))).rejects.toMatchObject(refusal("LIMIT_EXCEEDED"));

  const page = await listTaskOutputs(app, actor, await get(id), { search: "INN", first: 1, after: "5" });
  expect(page.nodes).toMatchObject([{ taskId: "inner", path: ["******"], outputs: toDataMap({ value: "******" }) }]);
  expect([await page.totalCount(), page.hasNextPage]).toEqual([2, false]);
});

test("no expression can tell one secret from another", async () => {
  const { app, actor, run } = await scene();
  const [one, other] = [
    await run(TOKEN, KEY),
    await run("another-value-of-another-length", "ZmVkY2JhOTg3NjU0MzIxMA=="),
  ];
  const sealed = await one.ask(`encrypt('${KEY}', 'the plain text')`);
  const places = [
    ...["secret('TOKEN')", "secret('TOKEN', subkey='a')", "inputs.key", "outputs.tell.value", "outputs.seal.value"],
    ...["execution.outputs.all", "vars.plain", "vars.changed", "render(vars.later)", "taskrun.value", "item.value"],
    ...["(outputs.inner | keys | last)", "(tasks.inner | keys | last)", "(printContext().outputs | toJson)"],
    ...["currentEachOutput(outputs.inner).value", "(tasksWithState('SUCCESS') | toJson)"],
  ];
  const probes = ["X | base64encode", "X | slice(0, 3)", "X | length", "X | sha256", "X | startsWith('hunter')"];
  probes.push(`X == '${TOKEN}'`, "X > 'b'", "X | number", "fail(X)", "render('{{ ' ~ X ~ ' }}')", "kv(X)");
  const expressions = probes.flatMap((probe) =>
    ["secret('TOKEN')", "outputs.tell.value"].map((place) => probe.replace("X", place)),
  );
  for (const expression of [...places, ...expressions]) {
    const [first, second] = await Promise.all([one, other].map(({ ask }) => ask(expression, { taskRun: 6 })));
    expect(first, expression).toBe(second);
    if (places.includes(expression)) expect(first, expression).toContain("******");
  }
  expect(await one.ask("printContext()", { taskRun: 6 })).not.toMatch(/hunter|UNTER|MDEy/);
  expect(await one.ask(`decrypt(inputs.key, ${sealed})`)).toMatch(/^error: /);
  expect(await one.ask("outputs.inner.rye.value")).toBe('"rye"');
  // A right guess looks like any other text, and finds nothing.
  expect(await one.ask(`'${TOKEN}'`)).toBe(`"${TOKEN}"`);
  expect(await one.ask(`[outputs.inner['${TOKEN}'] is defined, tasks.inner['${TOKEN}'] is defined]`)).toBe(
    "[false,false]",
  );

  const uri = `kestra:///tests/test/executions/${one.id}/tasks/tell/1/out.txt`;
  const blob = await writeBlob(app, actor.tenant, `is ${TOKEN}`);
  const file = { ...blob, uri, name: "out.txt", namespace: "tests", executionId: one.id, savedAt: new Date() };
  await app.database.of(actor.tenant).files.add(file, app.now() + 1000);
  expect(await one.ask(`read('${uri}') | upper`)).toBe('"IS ******"');
});

test("reads with the caller's own permissions, and reaches nothing outside", async () => {
  const { app, actor, run } = await scene();
  const { ask } = await run(TOKEN, KEY);
  for (const namespace of ["tests", "other"]) {
    await setKeyValue(app, actor, { namespace, key: "k", value: namespace });
    await writeNamespaceFile(app, actor, { namespace, path: "a.txt", body: [Buffer.from(namespace)] });
  }
  const viewer = { as: await addMember(app, actor, "vi", { viewer: "tests" }) };
  const bare = { as: { ...actor, grants: [{ namespace: "tests", permissions: ["flow:read", "execution:read"] }] } };

  expect(await ask("[kv('k', 'other'), read('a.txt', 'other'), envs.region]")).toBe('["other","other","eu"]');
  expect(await ask("[kv('k'), read('a.txt'), namespace, printContext().envs]", viewer)).toBe('["tests","tests",{},{}]');
  expect(await ask("kv('k', 'other')", viewer)).toMatch(/^error: .*kv:read in other/);
  expect(await ask("fileExists('a.txt', 'other')", viewer)).toMatch(/^error: .*flow:read in other/);
  expect(await ask("env('region')", viewer)).toMatch(/^error: .*flow:write in tests/);
  expect(await ask("kv('k')", bare)).toMatch(/^error: .*kv:read in tests/);
  expect(await ask("namespace", bare)).toMatch(/^error: .*namespace:read in tests/);
  expect(await ask("read('file:///absent.txt')")).toMatch(/^error: .*only in a flow/);
  expect(await ask("http('https://service.invalid/')")).toMatch(/^error: .*http\(\) can't be used in the console/);
  expect(await ask("subflow(namespace='tests', id='test')")).toMatch(
    /^error: .*subflow\(\) can't be used in the console/,
  );
  const stranger = { as: await addMember(app, actor, "st", { admin: "other" }) };
  await expect(ask("1", stranger)).rejects.toMatchObject(refusal("NOT_FOUND"));
});

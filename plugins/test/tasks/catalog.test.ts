import { Catalog, compileFlow, DEFAULT_LIMITS, engineTasks, type Scope, taskOf, toDataMap } from "@millrace/core";
import { expect, test } from "vitest";
import { z } from "zod";
import { pluginTasks, taskRunners } from "../../src/index.ts";

const catalog = new Catalog([...engineTasks, ...pluginTasks]);

/** All that the examples' templates read. */
const SAMPLES = toDataMap({
  execution: { id: "1UqXw0Lz00a8Kd3Fh2mNpR", startDate: "2042-04-02T04:20:42Z" },
  flow: { id: "example", namespace: "tests" },
  inputs: { file: "kestra:///tests/orders.csv", token: "a-token", webhook: "https://chat.example.com/hook" },
});
const scope: Scope = { now: 0, limits: DEFAULT_LIMITS, variable: (name) => SAMPLES.get(name) };

/** Gives a task its properties as an attempt would: rendered, and then held to the schema. */
function render(type: string, properties: object): unknown {
  const source = JSON.stringify({ id: "example", namespace: "tests", tasks: [{ id: "task", type, ...properties }] });
  const { flow, diagnostics } = compileFlow(source, catalog, DEFAULT_LIMITS);
  if (!flow) throw new Error(diagnostics.map(({ message }) => message).join("\n"));
  return taskOf(flow, "task").properties(scope);
}

test.each(pluginTasks)("$type describes every property, and its examples are valid once rendered", (task) => {
  const { properties = {} } = z.toJSONSchema(task.properties, { io: "input", unrepresentable: "any" });
  for (const property of Object.values(properties)) expect(property).toHaveProperty("description");
  for (const example of task.examples) expect(() => render(task.type, example.properties), example.title).not.toThrow();
});

test.each(taskRunners)("the examples of the runner $type are valid once rendered", ({ type, examples }) => {
  for (const { title, properties } of examples) {
    const task = { commands: ["true"], taskRunner: { type: `io.kestra.plugin.${type}`, ...properties } };
    expect(render("scripts.shell.Commands", task), title).toMatchObject({ taskRunner: { type } });
  }
});

test.each([
  [{ type: "core.runner.Proces" }, 'Did you mean "core.runner.Process"?'],
  [{ type: "core.runner.Process", cpu: 1 }, 'unknown property "cpu" in "taskRunner"'],
  [{ type: "scripts.runner.docker.Docker", shmSize: "lots" }, "must be a size such as 512MB"],
])("a runner that can't be honoured is invalid (%#)", (taskRunner, message) => {
  expect(() => render("scripts.shell.Commands", { commands: ["true"], taskRunner })).toThrow(message);
});

test("an example whose template renders to the wrong thing would be caught", () => {
  expect(() => render("core.log.PurgeLogs", { endDate: "{{ execution.id }}" })).toThrow("must be a date and time");
});

test("a Redis value stays as it was typed, and may be a map", () => {
  const valueOf = (value: string) => {
    const source = `id: a\nnamespace: b\ntasks: [{ id: t, type: redis.string.Set, url: u, key: k, value: ${value} }]`;
    const { flow } = compileFlow(source, catalog, DEFAULT_LIMITS);
    return flow && taskOf(flow, "t").properties(scope);
  };
  expect(valueOf("007")).toMatchObject({ value: "007" });
  expect(valueOf("{ n: 1 }")).toMatchObject({ value: new Map([["n", 1n]]) });
});

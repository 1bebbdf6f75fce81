import { taskRunners } from "@millrace/plugins";
import { expect, test } from "vitest";
import { referenceOf } from "./task-reference.ts";
import { catalog, problemsIn, problemsInYaml } from "./yaml.ts";

test.each(catalog.types)("the examples of $type are valid", ({ type, examples }) => {
  expect(examples.length).toBeGreaterThan(0);
  for (const { title, properties } of examples) {
    const source = JSON.stringify({
      id: "example",
      namespace: "examples",
      tasks: [{ id: "example", type, ...properties }],
    });
    expect(
      problemsIn(source).filter((problem) => problem.startsWith("ERROR")),
      title,
    ).toEqual([]);
  }
});

test.each(catalog.triggers)("the examples of the trigger $type are valid", ({ type, examples }) => {
  expect(examples.length).toBeGreaterThan(0);
  for (const { title, properties } of examples) {
    const tasks = [{ id: "say", type: "core.log.Log", message: "Hello" }];
    const flow = { id: "example", namespace: "examples", tasks, triggers: [{ id: "example", type, ...properties }] };
    expect(problemsIn(JSON.stringify(flow)), title).toEqual([]);
  }
});

test.each(taskRunners)("the examples of the runner $type are valid", ({ type, examples }) => {
  expect(examples.length).toBeGreaterThan(0);
  for (const { title, properties } of examples)
    expect(problemsInYaml(JSON.stringify({ taskRunner: { type, ...properties } })), title).toEqual([]);
});

test("the reference is what the schemas say", async () => {
  await expect(referenceOf(catalog)).toMatchFileSnapshot("../../../docs/reference.md");
});
